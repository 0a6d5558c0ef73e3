// Opens what a person brings: picked or dropped files, a link, or what `bs2 web` was given.

import type { Bench } from "../bench";
import { routineRig } from "../note/routine-rig";
import { tell } from "../shell/notices";
import { messageOf } from "../text";
import { latin1 } from "./bytes";
import type { Desk } from "./desk";
import { contentsOfNamed, fetchNamed, IMAGE, idOf, openNamed } from "./disk";
import { isLink, readLink } from "./link";
import {
  type Contents,
  fileOf,
  freeName,
  isArena,
  isSource,
  isToml,
  type WorkFile,
  withFiles,
} from "./work";

const MOST_BYTES = 20_000_000;
const DATA = /\.(csv|tsv|xlsx|dat|log)$/i;

export async function readFiles({ python }: Bench, picked: Iterable<File>): Promise<WorkFile[]> {
  const read = async (file: File) => {
    if (file.size > MOST_BYTES) throw new Error(`${file.name} is too long for the page.`);
    const bytes = latin1(new Uint8Array(await file.arrayBuffer()));
    return python.ask("decode", file.name.replaceAll("\\", "_"), bytes);
  };
  return Promise.all([...picked].map(read));
}

/** A program starts a project of its own. Rigs, arenas and data go with the program that is open. */
export async function openFiles(bench: Bench, files: WorkFile[]): Promise<void> {
  const { desk, runner } = bench;
  const rig = files.find((file) => isToml(file) && !isArena(file));
  const sources = files.filter((file) => isSource(file) || IMAGE.test(file.name));
  const main = sources.find((file) => /\$STAMP\s+\w+\s*,/i.test(file.text)) ?? sources[0];
  const arena = files.find(isArena);
  const document = files.find((file) => file.encoding === "bytes" && !DATA.test(file.name));
  if (main) {
    desk.openContents({ target: (rig ?? main).name, files });
  } else if (document) {
    desk.openContents({ target: (rig ?? document).name, files, document: document.name });
  } else if (rig && !runsProject(rig, desk.work.value)) {
    addFiles(bench, files);
    tell(`${rig.name} is for another program, so it is not run. Tests can judge yours with it.`);
  } else {
    addFiles(bench, files, rig?.name);
  }
  if (arena && !rig) await runner.edit("set_arena", arena.name);
  const unused = files.filter((file) => DATA.test(file.name)).map((file) => file.name);
  if (unused.length && !rig && !desk.work.value.document) {
    tell(`Added ${unused.join(", ")}. A part's source, or a rig's feed, can name it.`);
  }
}

function runsProject(rig: WorkFile, work: Contents): boolean {
  const program = rig.text.match(/^\s*program\s*=\s*["'](?:\.\/)?(.*?)["']/m)?.[1];
  if (program !== undefined) return fileOf(work, program) !== undefined;
  return work.document !== undefined || /^\s*extends\s*=/m.test(rig.text);
}

/** Where one would replace a file, the old one stays under another name. */
export function addFiles({ desk }: Bench, added: WorkFile[], target?: string): void {
  const work = desk.work.value;
  const names = [...work.files, ...added].map((file) => file.name);
  const spared = added.flatMap(({ name, text }) => {
    const old = fileOf(work, name);
    if (!old || old.text === text) return [];
    tell(`The earlier ${name} is now ${freeName(name, names)}.`);
    return [{ ...old, name: freeName(name, names) }];
  });
  const files = withFiles(work.files, [...added, ...spared]);
  const label = `adding ${added.map((file) => file.name).join(", ")}`;
  desk.edit(label, { target: target ?? work.target, files });
}

export async function openLink(desk: Desk): Promise<boolean> {
  const fragment = location.hash;
  if (!isLink(fragment)) return false;
  // Else a reload would open the link again, and not what has been made of it since.
  history.replaceState(null, "", location.pathname + location.search);
  try {
    desk.openContents(await readLink(fragment));
    return true;
  } catch (error) {
    tell(messageOf(error), "error");
    return false;
  }
}

/** `isAsked`: by the person, just now. Otherwise a reload stays with any other project it had open. */
export async function openWhatWasNamed(
  { desk, facts }: Pick<Bench, "desk" | "facts">,
  isAsked: boolean,
): Promise<void> {
  const named = await fetchNamed();
  if (!named) return;
  const isReload = desk.shelf.hasSeen(named.identity);
  if (isReload && !isAsked && desk.work.value.id !== idOf(named)) return;
  const example = facts.examples.find((each) => each.name === named.example);
  if (example) {
    desk.openContents(example, true);
  } else if (named.example && named.document) {
    const { files, document = "" } = contentsOfNamed(named);
    const rig = routineRig(document, named.example);
    desk.openContents({ target: rig.name, document, files: [...files, rig] });
  } else {
    const copy = openNamed(desk, named);
    if (copy) tell(`The files have changed on disk. Your version is under My work, as ${copy}.`);
  }
}
