// Every project that the browser keeps, each under a key of its own in localStorage.
// Format 2 is format 1 with `{"long": KEY}` in place of a long text, and is used only for that.

import { Signal } from "../signal";
import { deleteLongText, longTextKeys, readLongText, writeLongText } from "./long-texts";
import { contentsOf, freeName, nameOf, newId, type Work } from "./work";

const WORK = "bs2lab.work.";
const NAMED = "bs2lab.named";
const LATEST = "bs2lab.latest";
const LONG = 100_000; // characters

/** `lost` names the files whose long text the browser has dropped. */
export type Kept = Work & { changed: number; lost?: string[] };

export class Shelf {
  readonly state = new Signal<"kept" | "keeping" | "full">("kept");
  /** The stored text of each project as this tab last knew it. Another tab may have gone on. */
  readonly #known = new Map<string, string>();
  /** Those that the browser had no room for, which last only as long as the page. */
  readonly #unstored = new Map<string, Kept>();
  readonly #longTexts = new Map<string, string>();
  /** The projects whose long texts are being written. */
  readonly #writing = new Set<string>();

  /** Reads the long texts that are new, and drops those that no project has any more. */
  async refresh(): Promise<void> {
    for (const key of await longTextKeys().catch(() => [])) {
      if (!storedIds().some((id) => stored(id)?.includes(key))) await deleteLongText(key);
      else if (!this.#longTexts.has(key)) this.#longTexts.set(key, await readLongText(key));
    }
  }

  /** What this tab had open, or else any tab. */
  latest(): Kept | undefined {
    const id = attempt(() => sessionStorage.getItem(LATEST) ?? localStorage.getItem(LATEST));
    return id ? this.take(id) : undefined;
  }

  all(): Kept[] {
    const ids = new Set([...storedIds(), ...this.#unstored.keys()]);
    const works = [...ids].flatMap((id) => this.peek(id) ?? []);
    return works.sort((one, other) => other.changed - one.changed);
  }

  /** One that no other project has. */
  freeName(name: string): string {
    const own = this.all().filter((work) => !work.isPristine);
    return freeName(name, own.map(nameOf));
  }

  peek(id: string): Kept | undefined {
    return this.#unstored.get(id) ?? this.#parsed(id, stored(id));
  }

  /** For a project that this tab will go on with. */
  take(id: string): Kept | undefined {
    const text = stored(id);
    if (text) this.#known.set(id, text);
    return this.peek(id);
  }

  isChangedElsewhere(id: string): boolean {
    return stored(id) !== null && stored(id) !== this.#known.get(id);
  }

  /**
   * Gives the project as it is kept: as a new one, if that spares what another tab has written.
   * A long text gives way to its key only when it is known to be `written` under that key.
   */
  put(work: Work, written: string[] = []): Work {
    const isTaken = this.isChangedElsewhere(work.id);
    const own = isTaken ? { ...work, id: newId(), name: this.freeName(nameOf(work)) } : work;
    const kept = { ...own, changed: Date.now(), lost: undefined };
    const before = stored(own.id) ?? "";
    const [keys, waiting] = [new Set<string>(), new Set<string>()];
    const shortened = (name: string, value: unknown) => {
      if (name !== "text" || typeof value !== "string" || value.length < LONG) return value;
      const long = this.#keyOf(value);
      const isWritten = before.includes(long) || written.includes(long);
      (isWritten ? keys : waiting).add(long);
      return isWritten ? { long } : value;
    };
    const fields = JSON.stringify({ ...kept, id: undefined, format: undefined }, shortened);
    const text = `${fields.slice(0, -1)},"format":${keys.size ? 2 : 1}}`;
    try {
      localStorage.setItem(WORK + own.id, text);
      this.#known.set(own.id, text);
      this.#unstored.delete(own.id);
    } catch {
      this.#unstored.set(own.id, { ...own, changed: kept.changed });
    }
    if (waiting.size && !this.#writing.has(own.id))
      void this.#write(own.id, [...waiting, ...written]);
    this.#tellState();
    return own;
  }

  markOpen(id: string): void {
    attempt(() => sessionStorage.setItem(LATEST, id));
    attempt(() => localStorage.setItem(LATEST, id));
  }

  /** Whether this tab was shown these named files before. From now on it has been. */
  hasSeen(identity: string): boolean {
    const last = attempt(() => sessionStorage.getItem(NAMED));
    attempt(() => sessionStorage.setItem(NAMED, identity));
    return last === identity;
  }

  remove(id: string): void {
    this.#unstored.delete(id);
    attempt(() => localStorage.removeItem(WORK + id));
    this.#tellState();
  }

  #keyOf(text: string): string {
    const key = [...this.#longTexts].find(([, each]) => each === text)?.[0] ?? `text-${newId()}`;
    this.#longTexts.set(key, text);
    return key;
  }

  async #write(id: string, keys: string[]): Promise<void> {
    this.#writing.add(id);
    const writes = keys.map((key) => writeLongText(key, this.#longTexts.get(key) ?? ""));
    const results = await Promise.allSettled(writes);
    this.#writing.delete(id);
    const latest = this.isChangedElsewhere(id) ? undefined : this.peek(id);
    if (latest && results.every(({ status }) => status === "fulfilled")) this.put(latest, keys);
    this.#tellState();
  }

  #tellState(): void {
    const isFull = [...this.#unstored.keys()].some((id) => !this.#writing.has(id));
    this.state.value = isFull ? "full" : this.#unstored.size ? "keeping" : "kept";
  }

  /** What is damaged, or in a newer format, is left where it is. */
  #parsed(id: string, text: string | null): Kept | undefined {
    const lengthened = (name: string, value: { long?: string }) =>
      name === "text" && value.long ? this.#longTexts.get(value.long) : value;
    return attempt(() => {
      const value = JSON.parse(text ?? "", lengthened);
      if (value.format !== 1 && value.format !== 2) return undefined;
      const { name, breakpoints = [], isPristine = false, changed = 0, onDisk } = value;
      const all: { name: string; text?: string }[] = value.files;
      const lost = all.filter((file) => file.text === undefined).map((file) => file.name);
      const files = all.filter((file) => file.text !== undefined);
      const contents = contentsOf({ ...value, files });
      return { ...contents, id, name, breakpoints, isPristine, changed, onDisk, lost };
    });
  }
}

function storedIds(): string[] {
  const keys = attempt(() => Object.keys(localStorage)) ?? [];
  return keys.filter((key) => key.startsWith(WORK)).map((key) => key.slice(WORK.length));
}

function stored(id: string): string | null {
  return attempt(() => localStorage.getItem(WORK + id)) ?? null;
}

/** A browser may forbid storage altogether. */
export function attempt<T>(action: () => T): T | undefined {
  try {
    return action();
  } catch {
    return undefined;
  }
}
