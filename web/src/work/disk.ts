// The files that `bs2 web FILE` named: reading them from its server, and saving back to them.

import type { Desk } from "./desk";
import { type Contents, fileOf, newId, type OnDisk, type Work, type WorkFile } from "./work";

export interface Named {
  identity: string;
  /** A shipped program's name, if that is what was given. */
  example: string | null;
  target: string;
  document: string | null;
  files: (WorkFile & { revision: string })[];
}

export class ChangedMeanwhile extends Error {}

let served: Named | null = null;

export async function fetchNamed(): Promise<Named | null> {
  const isOffered = document.querySelector("meta[name=named-files][content=yes]");
  served = isOffered ? await request<Named>({}) : null;
  return served;
}

/** A project from an earlier `bs2 web` of other files is like any other that the browser keeps. */
export function isServed(work: Work): boolean {
  const prefix = `${served?.identity}-`;
  return work.onDisk?.some(({ revision }) => revision.startsWith(prefix)) ?? false;
}

export function idOf(named: Named): string {
  return `disk-${named.identity}`;
}

export function contentsOfNamed({ target, files, document }: Named): Contents {
  const plain = files.map(({ name, text, encoding }) => ({ name, text, encoding }));
  const isDocument = plain[0]?.encoding === "bytes" && !/\.bin$/i.test(target);
  return { target, files: plain, document: document ?? (isDocument ? target : undefined) };
}

export function unsavedFiles(work: Work): OnDisk[] {
  return (work.onDisk ?? []).filter(({ name, text }) => {
    const file = fileOf(work, name);
    return file !== undefined && file.text !== text;
  });
}

/**
 * Opens the files as they are on disk, with what was done to them here and not yet saved.
 * If both have changed, the page's version becomes a project of its own, and this gives false.
 */
export function openNamed(desk: Desk, named: Named): boolean {
  const id = idOf(named);
  const onDisk = named.files
    .filter((file) => file.encoding !== "bytes")
    .map(({ name, text, revision }) => ({ name, text, revision }));
  const fresh = { ...contentsOfNamed(named), id, onDisk, breakpoints: [], isPristine: false };
  const kept = desk.shelf.take(id);
  if (!kept) {
    desk.open(fresh);
    return true;
  }
  const edited = unsavedFiles(kept);
  const clashes = edited.some(({ name, text }) => {
    const now = fileOf(fresh, name)?.text;
    return now !== text && now !== fileOf(kept, name)?.text;
  });
  if (clashes) desk.shelf.put({ ...kept, id: newId(), onDisk: undefined });
  const isOwn = (name: string) =>
    !fileOf(fresh, name) || (!clashes && edited.some((each) => each.name === name));
  const own = kept.files.filter((file) => isOwn(file.name));
  const files = [...fresh.files.filter((file) => !isOwn(file.name)), ...own];
  const order = (file: WorkFile) => kept.files.findIndex((each) => each.name === file.name);
  files.sort((one, other) => order(one) - order(other));
  desk.open({ ...fresh, files, target: kept.target, breakpoints: kept.breakpoints });
  return !clashes;
}

/** Gives the names of the files that it wrote. */
export async function saveNamed(desk: Desk): Promise<string[]> {
  const { opened } = desk;
  const work = desk.work.value;
  const unsaved = unsavedFiles(work);
  for (const { name, revision } of unsaved) {
    const text = fileOf(work, name)?.text ?? "";
    const body = JSON.stringify({ name, text, revision });
    const saved = { name, text, ...(await request<{ revision: string }>({ method: "PUT", body })) };
    if (desk.opened !== opened) continue;
    const onDisk = desk.work.value.onDisk?.map((each) => (each.name === name ? saved : each));
    desk.change({ onDisk });
  }
  return unsaved.map((each) => each.name);
}

async function request<T>(settings: RequestInit): Promise<T> {
  // Under the page's "no-referrer", some browsers would not tell the server who is asking.
  const response = await fetch("files", { ...settings, referrerPolicy: "same-origin" }).catch(
    () => {
      throw new Error("`bs2 web` no longer answers. Your work is still kept in this browser.");
    },
  );
  const answer = await response.json();
  if (response.ok) return answer;
  throw response.status === 409 ? new ChangedMeanwhile(answer.error) : new Error(answer.error);
}
