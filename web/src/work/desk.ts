// The project that is open. Every change is kept at once, and opening another leaves this one kept.

import { tell } from "../shell/notices";
import { Signal } from "../signal";
import type { Shelf } from "./shelf";
import { type Contents, fileOf, isSame, newWork, type Work, withFiles } from "./work";

export class Desk {
  readonly work: Signal<Work>;
  /** Counts the projects that were opened, so that a view can tell a new one from an edit. */
  opened = 0;
  readonly shelf: Shelf;
  #hasWarned = false;

  constructor(shelf: Shelf, first: Work) {
    this.shelf = shelf;
    this.work = new Signal(first);
    addEventListener("beforeunload", (event) => {
      if (!shelf.holdsAll) event.preventDefault();
    });
  }

  open(work: Work): void {
    const last = this.work.value;
    if (last.id !== work.id) this.shelf.removeIfPristine(last.id);
    this.opened += 1;
    this.#keep(work);
  }

  /** As a project of its own, unless the very same is kept already. */
  openContents(contents: Contents, isPristine = false): void {
    const twin = this.shelf.all().find((kept) => !kept.onDisk && isSame(kept, contents));
    this.open((twin && this.shelf.take(twin.id)) ?? newWork(contents, isPristine));
  }

  change(changes: Partial<Work>): void {
    const isPristine = this.work.value.isPristine && !changes.files;
    this.#keep({ ...this.work.value, isPristine, ...changes });
  }

  write(texts: Record<string, string>, changes: Partial<Work> = {}): void {
    const work = this.work.value;
    const written = Object.entries(texts).map(([name, text]) => {
      return { name, text, encoding: fileOf(work, name)?.encoding ?? "utf-8" };
    });
    this.change({ ...changes, files: withFiles(work.files, written) });
  }

  #keep(work: Work): void {
    this.work.value = this.shelf.put(work);
    if (!this.shelf.holdsAll && !this.#hasWarned) {
      tell("This browser has no room to keep your work. Save it before you leave.", "error");
    }
    this.#hasWarned = !this.shelf.holdsAll;
  }
}
