// The top bar: examples, kept work, opening, saving, sharing and downloading.

import type { Bench } from "../bench";
import { fill, html, setText } from "../dom";
import { showDownload } from "../download/dialog";
import { isServed, unsavedFiles } from "../work/disk";
import { linkTo } from "../work/link";
import { openFiles, openWhatWasNamed, readFiles } from "../work/opening";
import { blank, welcome } from "../work/starter";
import { actions, choice, showDialog } from "./dialog";
import { showHelp } from "./help";
import { button, iconButton, primary } from "./icons";
import { tellError } from "./notices";
import { save } from "./saving";

export function header(bench: Bench) {
  const { desk } = bench;
  const picker = html("input", { type: "file", multiple: true, hidden: true });
  const open = (files: Iterable<File>) =>
    readFiles(bench, files)
      .then((read) => openFiles(bench, read))
      .catch(tellError);
  picker.onchange = () => {
    if (picker.files?.length) void open(picker.files);
    picker.value = "";
  };
  acceptDrops(open);

  const name = html("span", { class: "work-name" });
  const state = html("span", { class: "work-state" });
  desk.work.watch((work) => {
    const onDisk = unsavedFiles(work).length ? "not saved to disk" : "saved to disk";
    const inBrowser = desk.shelf.holdsAll ? "kept in this browser" : "not kept: save it";
    setText(name, work.target);
    setText(state, isServed(work) ? onDisk : work.isPristine ? "example" : inBrowser);
    document.title = `${work.target} · bs2lab`;
  });

  const element = html(
    "header",
    {},
    html("h1", {}, html("img", { src: "icon.svg", alt: "" }), "bs2lab"),
    html("div", { class: "work" }, name, state),
    html(
      "nav",
      { "aria-label": "Files" },
      button("new", "New", () => desk.openContents(blank, true), "A new program"),
      button("examples", "Examples", () => showExamples(bench), "Programs that come with bs2lab"),
      button("shelf", "My work", () => showShelf(bench), "All that this browser keeps"),
      button("open", "Open", () => picker.click(), "Programs, rigs, arenas or data (Ctrl+O)"),
      button("save", "Save", () => save(bench), "Save as files (Ctrl+S)"),
      button("share", "Share", () => void showLink(bench).catch(tellError), "Make a link"),
      button("chip", "Download", () => showDownload(bench), "Put the program on a real Stamp"),
      iconButton("help", "Help", showHelp),
      picker,
    ),
  );
  return { element, pickFiles: () => picker.click() };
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
  const choices = [first, ...facts.examples].map((example) =>
    choice(example.name, example.about, () => {
      dialog.close();
      desk.openContents(example, true);
    }),
  );
  const dialog = showDialog(
    "Examples",
    html("p", {}, "What you have open stays under My work."),
    html("div", { class: "choices two" }, ...choices),
  );
}

function showShelf(bench: Bench): void {
  const { desk } = bench;
  const list = html("div", { class: "choices" });
  const dialog = showDialog("My work", html("p", {}, "This browser keeps every change."), list);
  const draw = () => {
    const works = desk.shelf.all().filter((work) => !work.isPristine);
    const rows = works.map(({ id, target, changed, files, onDisk }) => {
      const isOpen = id === desk.work.value.id;
      const when = new Date(changed).toLocaleString([], {
        dateStyle: "medium",
        timeStyle: "short",
      });
      const others = files.map((file) => file.name).filter((name) => name !== target);
      const detail = [isOpen ? "open now" : when, ...(onDisk ? ["from disk"] : []), ...others];
      const open = () => {
        dialog.close();
        const work = isOpen ? null : desk.shelf.take(id);
        if (work) desk.open(work);
        if (work && isServed(work)) openWhatWasNamed(bench, false).catch(tellError);
      };
      const remove = iconButton("close", `Delete ${target}`, () => {
        if (confirm(`Delete ${target} from this browser? This cannot be undone.`)) {
          desk.shelf.remove(id);
          draw();
        }
      });
      return html("div", {}, choice(target, detail.join(" · "), open), !isOpen && remove);
    });
    fill(list, ...rows, !rows.length && html("p", { class: "empty" }, "Nothing of your own yet."));
  };
  draw();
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
