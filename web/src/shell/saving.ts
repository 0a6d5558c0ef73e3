// Save: back to the files that `bs2 web` named, or else as files from the browser.

import type { Bench } from "../bench";
import { html } from "../dom";
import { sleep } from "../signal";
import { counted } from "../text";
import { bytesOf } from "../work/bytes";
import { ChangedMeanwhile, clashes, created, followDisk, isServed, saveNamed } from "../work/disk";
import { openWhatWasNamed } from "../work/opening";
import type { Work, WorkFile } from "../work/work";
import { actions, choice, showDialog } from "./dialog";
import { button, primary } from "./icons";
import { tell, tellError } from "./notices";

const LOOK_MS = 1500; // between looks at the disk

let lastTurn: Promise<unknown> = Promise.resolve();

/** One request at a time, or a look at the disk could take a save for someone else's change. */
function inTurn(action: () => Promise<unknown>): Promise<unknown> {
  lastTurn = lastTurn.then(action, action);
  return lastTurn;
}

export async function watchDisk(bench: Bench): Promise<void> {
  const { desk, runner } = bench;
  clashes.watch((names) => {
    if (names.length) tell(`${names.join(", ")} has changed on disk, and here too.`, "error");
  });
  // A rig or an arena that was made here is written at once. The person's own files wait for Save.
  runner.onEdit = () => {
    const work = desk.work.value;
    const isNew = (name: string) => !work.onDisk?.some((each) => each.name === name);
    const isMadeHere = (name: string) =>
      /\.toml$/i.test(name) && (created.has(name) || isNew(name));
    if (isServed(work)) inTurn(() => saveNamed(desk, isMadeHere)).catch(tellError);
  };
  for (;;) {
    await sleep(LOOK_MS);
    if (isServed(desk.work.value) && !document.hidden)
      await inTurn(() => look(bench)).catch(() => {});
  }
}

async function look({ desk }: Bench): Promise<void> {
  const names = await followDisk(desk);
  if (names.length) tell(`${names.join(", ")} has changed on disk, and the page follows it.`);
}

export function save(bench: Bench): void {
  const work = bench.desk.work.value;
  const [only, ...others] = work.files;
  if (isServed(work)) void inTurn(() => saveToDisk(bench));
  else if (only && !others.length) handOver(only);
  else showFiles(work, work.files, "Save them to one folder.");
}

async function saveToDisk(bench: Bench): Promise<void> {
  try {
    await look(bench);
    const names = await saveNamed(bench.desk);
    tell(names.length ? `Saved ${names.join(" and ")}.` : "The disk has every change already.");
  } catch (error) {
    if (error instanceof ChangedMeanwhile) showClash(bench, error.message);
    else tellError(error);
  }
}

function showClash(bench: Bench, message: string): void {
  const work = bench.desk.work.value;
  const closing = (action: () => void) => () => {
    dialog.close();
    action();
  };
  const copy = closing(() => showFiles(work, work.files, "These are the page's versions."));
  const load = closing(() => void openWhatWasNamed(bench, true).catch(tellError));
  const dialog = showDialog(
    "Not saved",
    html("p", {}, `${message}.`),
    html("p", {}, "If you load it from disk, your version stays under My work."),
    actions(button(null, "Save a copy", copy), primary(button(null, "Load from disk", load))),
  );
}

function showFiles(work: Work, files: WorkFile[], advice: string): void {
  const rows = files.map((file) =>
    choice(file.name, counted(bytesOf(file).length, "byte"), () => handOver(file)),
  );
  const target = /^[\w./-]+$/.test(work.target) ? work.target : `"${work.target}"`;
  showDialog(
    "Save",
    html("p", {}, `${advice} Then `, html("code", {}, `bs2 run ${target}`), " runs them alike."),
    html("div", { class: "choices" }, ...rows),
    actions(primary(button("save", "Save all", () => files.forEach(handOver)))),
  );
}

function handOver(file: WorkFile): void {
  const href = URL.createObjectURL(new Blob([bytesOf(file)], { type: "application/octet-stream" }));
  html("a", { href, download: file.name.split("/").at(-1) }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
