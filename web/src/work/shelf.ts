// Every project that the browser keeps, each under a key of its own.

import { contentsOf, FORMAT, newId, type Work } from "./work";

const WORK = "bs2lab.work.";
const NAMED = "bs2lab.named";
const LATEST = "bs2lab.latest";

export type Kept = Work & { changed: number };

export class Shelf {
  /** The stored text of each work as this tab last knew it. Another tab may have gone on. */
  readonly #known = new Map<string, string>();
  /** Those that the browser had no room for, which last only as long as the page. */
  readonly #unstored = new Map<string, Kept>();

  get holdsAll(): boolean {
    return this.#unstored.size === 0;
  }

  /** What this tab had open, or else any tab. */
  latest(): Kept | undefined {
    const id = attempt(() => sessionStorage.getItem(LATEST) ?? localStorage.getItem(LATEST));
    return id ? this.take(id) : undefined;
  }

  all(): Kept[] {
    const keys = attempt(() => Object.keys(localStorage)) ?? [];
    const ids = keys.filter((key) => key.startsWith(WORK)).map((key) => key.slice(WORK.length));
    const works = [...new Set([...ids, ...this.#unstored.keys()])].flatMap(
      (id) => this.#unstored.get(id) ?? parsed(id, stored(id)) ?? [],
    );
    return works.sort((one, other) => other.changed - one.changed);
  }

  take(id: string): Kept | undefined {
    const text = stored(id);
    if (text) this.#known.set(id, text);
    return this.#unstored.get(id) ?? parsed(id, text);
  }

  /** Gives the project as it is kept: as a new one, if that spares what another tab has written. */
  put(work: Work): Work {
    const there = stored(work.id);
    const isTaken = there !== null && there !== this.#known.get(work.id);
    const own = isTaken ? { ...work, id: newId() } : work;
    const kept = { ...own, changed: Date.now() };
    const text = JSON.stringify({ ...kept, format: FORMAT, id: undefined });
    try {
      localStorage.setItem(WORK + own.id, text);
      this.#known.set(own.id, text);
      this.#unstored.delete(own.id);
    } catch {
      this.#unstored.set(own.id, kept);
    }
    this.#markOpen(own.id);
    return own;
  }

  /** Whether this tab was shown these named files before. From now on it has been. */
  hasSeen(identity: string): boolean {
    const last = attempt(() => sessionStorage.getItem(NAMED));
    attempt(() => sessionStorage.setItem(NAMED, identity));
    return last === identity;
  }

  #markOpen(id: string): void {
    attempt(() => sessionStorage.setItem(LATEST, id));
    attempt(() => localStorage.setItem(LATEST, id));
  }

  remove(id: string): void {
    this.#unstored.delete(id);
    attempt(() => localStorage.removeItem(WORK + id));
  }

  removeIfPristine(id: string): void {
    if ((this.#unstored.get(id) ?? parsed(id, stored(id)))?.isPristine) this.remove(id);
  }
}

function stored(id: string): string | null {
  return attempt(() => localStorage.getItem(WORK + id)) ?? null;
}

/** What is damaged, or in a newer format, is left where it is. */
function parsed(id: string, text: string | null): Kept | undefined {
  return attempt(() => {
    const value = JSON.parse(text ?? "");
    if (value.format !== FORMAT) return undefined;
    const { breakpoints = [], isPristine = false, changed = 0, onDisk } = value;
    return { ...contentsOf(value), id, breakpoints, isPristine, changed, onDisk };
  });
}

/** A browser may forbid storage altogether. */
function attempt<T>(action: () => T): T | undefined {
  try {
    return action();
  } catch {
    return undefined;
  }
}
