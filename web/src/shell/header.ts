// The top bar: examples, kept work, opening, saving, sharing and downloading.

import type { Bench } from "../bench";
import { html, set, setText } from "../dom";
import { showDownload } from "../download/dialog";
import type { Example } from "../python/facts";
import { watchAll } from "../signal";
import { clashes, isServed, unsavedFiles } from "../work/disk";
import { linkTo } from "../work/link";
import { addFiles, openFiles, readFiles } from "../work/opening";
import { BLANK, program, welcome } from "../work/starter";
import { nameOf } from "../work/work";
import { actions, choice, showDialog } from "./dialog";
import { showHelp } from "./help";
import { button, iconButton, primary } from "./icons";
import { tellError } from "./notices";
import { showFiles, showShelf, undo } from "./projects";
import { save } from "./saving";

const IN_BROWSER = { kept: "kept in this browser", keeping: "keeping…", full: "not kept: save it" };

export function header(bench: Bench) {
  const { desk } = bench;
  const picker = html("input", { type: "file", multiple: true, hidden: true });
  const bring = (files: Iterable<File>, take: typeof addFiles) =>
    readFiles(bench, files)
      .then((read) => take(bench, read))
      .catch(tellError);
  const pick = (take: typeof addFiles) => () => {
    picker.onchange = () => {
      if (picker.files?.length) void bring(picker.files, take);
      picker.value = "";
    };
    picker.click();
  };
  acceptDrops((files) => bring(files, openFiles));

  const name = html("span", { class: "work-name" });
  const state = html("span", { class: "work-state" });
  watchAll([desk.work, desk.shelf.state, clashes], () => {
    const work = desk.work.value;
    const unsaved = clashes.value.length ? "changed on disk too" : "not saved to disk";
    const onDisk = unsavedFiles(work).length ? unsaved : "saved to disk";
    const inBrowser = work.isPristine ? "example" : IN_BROWSER[desk.shelf.state.value];
    setText(name, nameOf(work));
    setText(state, isServed(work) ? onDisk : inBrowser);
    document.title = `${work.target} · bs2lab`;
  });
  const files = iconButton("edit", "Name and files", () => showFiles(bench, pick(addFiles)));
  const steps = (
    [
      ["undo", "Undo", desk.steps.done],
      ["redo", "Redo", desk.steps.undone],
    ] as const
  ).map(([icon, label, stack]) => {
    const element = iconButton(icon, label, () => undo(bench, icon === "redo"));
    stack.watch((list) =>
      set(element, { disabled: !list.length, title: `${label} ${list.at(-1)?.label ?? ""}` }),
    );
    return element;
  });
  const startNew = () =>
    desk.openContents(program(desk.shelf.freeName("program.bs2"), BLANK), true);

  const element = html(
    "header",
    {},
    html("h1", {}, html("img", { src: "icon.svg", alt: "" }), "bs2lab"),
    html("div", { class: "work" }, name, files, state, ...steps),
    html(
      "nav",
      { "aria-label": "Files" },
      button("new", "New", startNew, "A new program"),
      button("examples", "Examples", () => showExamples(bench), "Programs that come with bs2lab"),
      button("shelf", "My work", () => void showShelf(bench), "All that this browser keeps"),
      button("open", "Open", pick(openFiles), "Programs, rigs, arenas or data (Ctrl+O)"),
      button("save", "Save", () => save(bench), "Save as files (Ctrl+S)"),
      button("share", "Share", () => void showLink(bench).catch(tellError), "Make a link"),
      button("chip", "Download", () => showDownload(bench), "Put the program on a real Stamp"),
      iconButton("help", "Help", () => showHelp(bench)),
      picker,
    ),
  );
  return { element, pickFiles: pick(openFiles) };
}

function acceptDrops(open: (files: FileList) => void): void {
  const hasFiles = (event: DragEvent) => event.dataTransfer?.types.includes("Files");
  addEventListener("dragover", (event) => {
    if (!hasFiles(event)) return;
    event.preventDefault();
    document.body.classList.add("dropping");
  });
  addEventListener("dragleave", () => document.body.classList.remove("dropping"));
  const drop = (event: DragEvent) => {
    document.body.classList.remove("dropping");
    if (!event.dataTransfer?.files.length) return;
    event.preventDefault();
    event.stopPropagation(); // or the editor would insert the file's text
    open(event.dataTransfer.files);
  };
  addEventListener("drop", drop, { capture: true });
}

function showExamples({ desk, facts }: Bench): void {
  const first = { ...welcome, name: "welcome", about: "A lamp, a servo, a speaker and a button" };
  const offer = (example: Example) =>
    choice(example.name, example.about, () => {
      dialog.close();
      desk.openContents(example, true);
    });
  const dialog = showDialog(
    "Examples",
    html("p", {}, "What you have open stays under My work."),
    html("h3", {}, "The tutorial, in order"),
    html("div", { class: "choices" }, ...facts.lessons.map(offer)),
    html("h3", {}, "More programs"),
    html("div", { class: "choices two" }, ...[first, ...facts.examples].map(offer)),
  );
}

async function showLink({ desk }: Bench): Promise<void> {
  const work = desk.work.value;
  const link = await linkTo(work);
  const field = html("input", { readonly: true, value: link, "aria-label": "Link" });
  const result = html("span", { role: "status" });
  const copy = async () => {
    field.select();
    try {
      await navigator.clipboard.writeText(link);
      setText(result, "Copied.");
    } catch {
      setText(result, "Press Ctrl+C to copy it.");
    }
  };
  const names = work.files.map((file) => file.name).join(", ");
  const isLocal = ["127.0.0.1", "localhost"].includes(location.hostname);
  showDialog(
    "Share",
    html("p", {}, `The link itself holds ${names}. Nothing is uploaded.`),
    field,
    isLocal &&
      html(
        "p",
        {},
        "This address works only where bs2 web is running. For links that open anywhere, put the files of bs2 web --export on a web host.",
      ),
    actions(result, primary(button(null, "Copy", () => void copy()))),
  );
  field.select();
}
