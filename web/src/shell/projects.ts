// Two dialogs: the projects that the browser keeps, and the files of the one that is open.

import type { Bench } from "../bench";
import { fill, html, setText } from "../dom";
import { counted } from "../text";
import { isServed } from "../work/disk";
import { openWhatWasNamed } from "../work/opening";
import type { Kept } from "../work/shelf";
import { BLANK } from "../work/starter";
import {
  freeName,
  isAllowed,
  isArena,
  isSource,
  isToml,
  nameOf,
  newWork,
  renaming,
  type Work,
  type WorkFile,
} from "../work/work";
import { actions, choice, showDialog } from "./dialog";
import { button, iconButton } from "./icons";
import { tell, tellError } from "./notices";

export function undo({ desk, runner }: Bench, isRedo = false): void {
  const before = desk.work.value;
  const label = isRedo ? desk.steps.redo() : desk.steps.undo();
  if (desk.work.value !== before) runner.reset();
  if (label) tell(`${isRedo ? "Redid" : "Undid"} ${label}.`);
}

/** A list in a dialog, and a button that undoes the last step, since the page's is out of reach. */
function undoableList(bench: Bench, rows: () => HTMLElement[]) {
  const list = html("div", { class: "choices" });
  const back = button("undo", "Undo", () => undo(bench));
  const draw = () => {
    fill(list, ...rows());
    back.title = `Undo ${bench.desk.steps.done.value.at(-1)?.label}`;
    back.hidden = bench.desk.steps.done.value.length === 0;
  };
  bench.desk.steps.done.watch(() => list.isConnected && draw());
  draw();
  return { list, back, draw };
}

export async function showShelf(bench: Bench): Promise<void> {
  const { desk } = bench;
  await desk.shelf.refresh();
  const row = (work: Kept) => {
    const [name, isOpen] = [nameOf(work), work.id === desk.work.value.id];
    const format = { dateStyle: "medium", timeStyle: "short" } as const;
    const when = isOpen ? "open now" : new Date(work.changed).toLocaleString([], format);
    const others = work.files.map((file) => file.name).filter((each) => each !== name);
    const open = () => {
      dialog.close();
      const taken = isOpen ? null : desk.shelf.take(work.id);
      if (taken) desk.open(taken);
      if (taken && isServed(taken)) openWhatWasNamed(bench, false).catch(tellError);
    };
    const copy = () => {
      desk.shelf.put({ ...newWork(work), name: desk.shelf.freeName(name) });
      draw();
    };
    const entry = choice(
      name,
      [when, work.onDisk ? "from disk" : [], others].flat().join(" · "),
      open,
    );
    entry.append(html("code", {}, preview(work)));
    const remove = iconButton("close", `Delete ${name}`, () => desk.delete(work));
    remove.disabled = isOpen;
    return html("div", {}, entry, iconButton("copy", `Copy ${name}`, copy), remove);
  };
  const { list, back, draw } = undoableList(bench, () => {
    const works = desk.shelf.all().filter((work) => !work.isPristine);
    return works.length ? works.map(row) : [html("p", {}, "Nothing of your own yet.")];
  });
  const about = html("p", {}, "This browser keeps every change.");
  const dialog = showDialog("My work", about, list, actions(back));
}

/** The first lines that tell one program from another. */
function preview(work: Work): string {
  const lines = (work.files.find(isSource)?.text ?? "").slice(0, 4000).split("\n");
  const telling = lines.map((line) => line.trim()).filter((line) => /^(?!'\s*\{).*\w/.test(line));
  return telling.slice(0, 4).join(" ⏎ ");
}

export function showFiles(bench: Bench, pickFiles: () => void): void {
  const { desk, runner, shownFile } = bench;
  const problem = html("p", { class: "fault", role: "alert" });
  const names = () => desk.work.value.files.map((file) => file.name);
  const edit = (label: string, changes: Partial<Work>) => {
    setText(problem, "");
    desk.edit(label, changes);
    runner.reset();
  };
  const add = (file: WorkFile) => {
    const name = freeName(file.name, names());
    edit(`adding ${name}`, { files: [...desk.work.value.files, { ...file, name }] });
    shownFile.value = name;
  };
  const canRun = (file: WorkFile) => isSource(file) || (isToml(file) && !isArena(file));
  const row = (file: WorkFile) => {
    const { name } = file;
    const work = desk.work.value;
    const field = html("input", {
      value: name,
      "aria-label": `Name of ${name}`,
      spellcheck: "false",
    });
    field.onchange = () => {
      const wanted = field.value.trim();
      const isTaken = names().some(
        (each) => each !== name && each.toLowerCase() === wanted.toLowerCase(),
      );
      field.value = name;
      if (isTaken) setText(problem, `There is a file ${wanted} already.`);
      else if (!isAllowed(wanted)) setText(problem, "That cannot be the name of a file.");
      else if (wanted !== name) edit(`renaming ${name}`, renaming(desk.work.value, name, wanted));
    };
    const others = work.files.filter((each) => each !== file);
    const target = name === work.target ? others.find(canRun)?.name : work.target;
    const document = name === work.document ? undefined : work.document;
    const remove = iconButton("close", `Remove ${name}`, () =>
      edit(`removing ${name}`, { files: others, target, document }),
    );
    remove.disabled = target === undefined;
    const runs = html("input", {
      type: "radio",
      name: "target",
      checked: name === work.target,
      disabled: !canRun(file),
      "aria-label": `Run ${name}`,
      title: "Run starts from this file",
      onchange: () => edit(`choosing ${name}`, { target: name }),
    });
    const size = html("span", { class: "hint" }, counted(file.text.length, "byte"));
    const copy = iconButton("copy", `Copy ${name}`, () => add(file));
    return html("div", { class: "file" }, runs, field, size, copy, remove);
  };
  const { list, back } = undoableList(bench, () => desk.work.value.files.map(row));
  const title = html("input", {
    value: nameOf(desk.work.value),
    "aria-label": "Name of the project",
  });
  title.onchange = () => desk.change({ name: title.value.trim() });
  showDialog(
    "This project",
    title,
    list,
    isServed(desk.work.value) && html("p", {}, "Removing or renaming a file leaves it on disk."),
    problem,
    actions(
      back,
      button("new", "New file", () => add({ name: "program.bs2", text: BLANK, encoding: "utf-8" })),
      button("open", "Add files", pickFiles),
    ),
  );
}
