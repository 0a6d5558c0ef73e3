// The project that is open. Every change is kept at once, and opening another leaves this one kept.

import { tell } from "../shell/notices";
import { oneAtATime, Signal } from "../signal";
import type { Kept, Shelf } from "./shelf";
import { type Step, Steps } from "./undo";
import { type Contents, fileOf, isSame, nameOf, newWork, type Work, withFiles } from "./work";

export class Desk {
  readonly work: Signal<Work>;
  /** Counts the projects that were opened, so that a view can tell a new one from an edit. */
  opened = 0;
  readonly shelf: Shelf;
  readonly steps = new Steps();

  constructor(shelf: Shelf, first: Work) {
    this.shelf = shelf;
    this.work = new Signal(first);
    tellWhatIsLost(first);
    shelf.state.watch((state) => {
      const warning = "This browser has no room to keep your work. Save it before you leave.";
      if (state === "full") tell(warning, "error");
    });
    addEventListener("beforeunload", (event) => {
      if (shelf.state.value !== "kept") event.preventDefault();
    });
    addEventListener(
      "storage",
      oneAtATime(() => this.#followOtherTab(), 200),
    );
  }

  open(work: Work): void {
    const last = this.work.value;
    if (last.id !== work.id && this.shelf.peek(last.id)?.isPristine) this.shelf.remove(last.id);
    this.opened += 1;
    this.steps.leaveProject();
    tellWhatIsLost(work);
    this.#keep(work);
  }

  /** As a project of its own, unless the very same is kept already. */
  openContents(contents: Contents, isPristine = false): void {
    const twin = this.shelf.all().find((kept) => !kept.onDisk && isSame(kept, contents));
    const name = this.shelf.freeName(contents.target);
    const fresh = { ...newWork(contents, isPristine), name: name === contents.target ? "" : name };
    this.open((twin && this.shelf.take(twin.id)) ?? fresh);
  }

  change(changes: Partial<Work>): void {
    const isPristine = this.work.value.isPristine && !changes.files && !changes.name;
    this.#keep({ ...this.work.value, ...changes, isPristine });
  }

  /** A change that can be undone. */
  edit(label: string, changes: Partial<Work>): void {
    const before = this.work.value;
    this.change(changes);
    this.steps.add(this.#stepBackTo(before, label));
  }

  filesWith(texts: Record<string, string>) {
    const work = this.work.value;
    const written = Object.entries(texts).map(([name, text]) => {
      return { name, text, encoding: fileOf(work, name)?.encoding ?? "utf-8" };
    });
    return withFiles(work.files, written);
  }

  /** Of a project that is not open. */
  delete(work: Work): void {
    const step = (isDeleted: boolean): Step => {
      if (isDeleted) this.shelf.remove(work.id);
      else this.shelf.put(work);
      const label = `deleting ${nameOf(work)}`;
      return { label, outlastsProject: true, revert: () => step(!isDeleted) };
    };
    this.steps.add(step(true));
  }

  /** Only the files that the change touched go back, so what was typed in others stays. */
  #stepBackTo(before: Work, label: string): Step {
    const after = this.work.value;
    const isTouched = (name: string) => fileOf(before, name)?.text !== fileOf(after, name)?.text;
    const revert = () => {
      const now = this.work.value;
      const staying = now.files.filter(({ name }) => !isTouched(name) || fileOf(before, name));
      const old = before.files.filter(({ name }) => isTouched(name));
      const contents = { files: withFiles(staying, old), target: before.target };
      const target = fileOf(contents, before.target) ? before.target : now.target;
      this.change({ ...contents, target, document: before.document });
      return this.#stepBackTo(now, label);
    };
    return { label, revert };
  }

  async #followOtherTab(): Promise<void> {
    const { id } = this.work.value;
    if (!this.shelf.isChangedElsewhere(id)) return;
    await this.shelf.refresh();
    const mine = this.work.value;
    const theirs = mine.id === id && this.shelf.take(id);
    if (!theirs) return;
    this.work.value = theirs;
    if (!isSame(mine, theirs)) tell("Another tab has changed this project, as shown here.");
  }

  #keep(work: Work): void {
    const kept = this.shelf.put(work);
    this.shelf.markOpen(kept.id);
    if (kept.id !== work.id) tell(`Another tab has changed it too. Yours is now ${nameOf(kept)}.`);
    this.work.value = kept;
  }
}

function tellWhatIsLost({ lost = [] }: Partial<Kept>): void {
  if (lost.length) tell(`The browser did not keep ${lost.join(", ")}. Open it again.`, "error");
}
