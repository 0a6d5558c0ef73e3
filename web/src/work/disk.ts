// The files that `bs2 web FILE` named: reading them from its server, and saving to it.

import { Signal } from "../signal";
import type { Desk } from "./desk";
import {
  type Contents,
  fileOf,
  nameOf,
  newId,
  type OnDisk,
  renaming,
  type Work,
  type WorkFile,
} from "./work";

export interface Named {
  identity: string;
  /** A shipped program's name, if that is what was given. */
  example: string | null;
  target: string;
  document: string | null;
  files: (WorkFile & { revision: string })[];
}

export class ChangedMeanwhile extends Error {}

/** The names of the files that have changed both on disk and here. */
export const clashes = new Signal<string[]>([]);
/** Those that this page has made on disk. */
export const created = new Set<string>();
let served: Named | null = null;

export async function fetchNamed(): Promise<Named | null> {
  const hasKey = new URLSearchParams(location.search).has("key");
  served = hasKey ? await request<Named>("files") : null;
  return served;
}

/** A project from an earlier `bs2 web` of other files is like any other that the browser keeps. */
export function isServed(work: Work): boolean {
  return served !== null && work.id === idOf(served);
}

export function idOf(named: Named): string {
  return `disk-${named.identity}`;
}

export function contentsOfNamed({ target, files, document }: Named): Contents {
  const plain = files.map(({ name, text, encoding }) => ({ name, text, encoding }));
  const isDocument = plain[0]?.encoding === "bytes" && !IMAGE.test(target);
  return { target, files: plain, document: document ?? (isDocument ? target : undefined) };
}

export const IMAGE = /\.(bin|hex|obj)$/i;

function onDisk(work: Work, name: string): OnDisk | undefined {
  return work.onDisk?.find((each) => each.name === name);
}

/** Those that are new, or differ from the disk's. */
export function unsavedFiles(work: Work): WorkFile[] {
  return work.files.filter(({ name, text }) => onDisk(work, name)?.text !== text);
}

/** The files as they are on disk, with what was done to them here and not yet saved. */
function merged(named: Named, kept: Work | undefined): { work: Work; clashing: string[] } {
  const seen = named.files.map(({ name, text, revision }) => ({ name, text, revision }));
  const contents = contentsOfNamed(named);
  const fresh = { ...contents, id: idOf(named), onDisk: seen, breakpoints: [], isPristine: false };
  if (!kept) return { work: fresh, clashing: [] };
  const edited = unsavedFiles(kept).map((file) => file.name);
  const clashing = edited.filter((name) => {
    const [now, mine] = [fileOf(fresh, name), fileOf(kept, name)];
    const isEditable = mine?.encoding !== "bytes";
    return now && isEditable && now.text !== onDisk(kept, name)?.text && now.text !== mine?.text;
  });
  const newest = (file: WorkFile) => {
    const isMine = edited.includes(file.name) && !clashing.includes(file.name);
    return isMine ? file : (fileOf(fresh, file.name) ?? file);
  };
  // A file that was removed here stays out.
  const added = fresh.files.filter(({ name }) => !fileOf(kept, name) && !onDisk(kept, name));
  const files = [...kept.files.map(newest), ...added];
  const target = added.some(({ name }) => name === fresh.target) ? fresh.target : kept.target;
  const { name, breakpoints } = kept;
  return { work: { ...fresh, files, target, name, breakpoints }, clashing };
}

/** If a file has changed in both places, the page's version becomes a project, which this names. */
export function openNamed(desk: Desk, named: Named): string | undefined {
  const kept = desk.shelf.take(idOf(named));
  const { work, clashing } = merged(named, kept);
  const name = kept && clashing.length ? desk.shelf.freeName(nameOf(kept)) : undefined;
  if (kept && name) desk.shelf.put({ ...kept, id: newId(), name, onDisk: undefined });
  clashes.value = [];
  desk.open(work);
  return name;
}

/** Takes up what has changed on disk, unless it has changed here too. Gives the files' names. */
export async function followDisk(desk: Desk): Promise<string[]> {
  const now = await request<Record<string, string>>("revisions");
  const before = desk.work.value.onDisk ?? [];
  const changed = before.filter(({ name, revision }) => now[name] !== revision);
  if (!changed.length && clashes.value.length) clashes.value = [];
  const named = changed.length ? await fetchNamed() : null;
  if (!named || !isServed(desk.work.value)) return [];
  const { work, clashing } = merged(named, desk.work.value);
  if (String(clashing) !== String(clashes.value)) clashes.value = clashing;
  if (clashing.length) return [];
  desk.edit("the change from disk", work);
  return changed.map((each) => each.name);
}

/** Gives the names of the files that it wrote. */
export async function saveNamed(desk: Desk, isWanted = (_: string) => true): Promise<string[]> {
  const { opened } = desk;
  const written = new Set<string>();
  // A new file may be given another name, which changes the rigs that name it. So they come last.
  const next = () => {
    const unsaved = unsavedFiles(desk.work.value).filter(({ name }) => isWanted(name));
    return unsaved.find(({ name }) => name !== desk.work.value.target) ?? unsaved[0];
  };
  for (let file = next(); file && desk.opened === opened; file = next()) {
    const revision = onDisk(desk.work.value, file.name)?.revision ?? "";
    const body = JSON.stringify({ ...file, revision });
    const saved = await request<Omit<OnDisk, "text">>("files", { method: "PUT", body });
    written.add(saved.name);
    if (!revision) created.add(saved.name);
    if (desk.opened !== opened) break;
    const work = desk.work.value;
    const others = work.onDisk?.filter(({ name }) => name !== saved.name) ?? [];
    const moved = saved.name === file.name ? {} : renaming(work, file.name, saved.name);
    if (moved.files) desk.steps.leaveProject(); // They know the file by its old name.
    desk.change({ ...moved, onDisk: [...others, { ...saved, text: file.text }] });
  }
  return [...written];
}

async function request<T>(path: string, settings: RequestInit = {}): Promise<T> {
  // Under the page's "no-referrer", some browsers would not tell the server who is asking.
  const response = await fetch(path + location.search, {
    ...settings,
    referrerPolicy: "same-origin",
  }).catch(() => {
    throw new Error("`bs2 web` no longer answers. Your work is still kept in this browser.");
  });
  const answer = await response.json();
  if (response.ok) return answer;
  throw response.status === 409 ? new ChangedMeanwhile(answer.error) : new Error(answer.error);
}
