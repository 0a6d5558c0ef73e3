// The editor's pane: a tab for each file, the text, its problems and its gauges.

import type { Bench } from "../bench";
import { fill, html, set } from "../dom";
import type { Problem } from "../python/requests";
import { button, iconButton } from "../shell/icons";
import { selectTab, tabList } from "../shell/tabs";
import { watchAll, whenChanged } from "../signal";
import { sentence } from "../text";
import { asEightBit } from "../work/bytes";
import { fileOf, isEdited, isSource, LISTING, type WorkFile } from "../work/work";
import { Editor } from "./editor";
import { gauges } from "./gauges";

const MOST_FIXED = 3; // problems for which fixes are sought, since each takes a compilation
const NO_ROUTINE = "' Pick a routine in the Note tab, and its listing appears here.\n";

export function editorPane(bench: Bench): HTMLElement {
  const { desk, runner, shownFile } = bench;
  const editor = new Editor(bench);
  const tabs = html("div", { class: "file-tabs" });
  const list = html("ul", { class: "problems", "aria-label": "Problems" });
  const hazards = html("input", { type: "checkbox" });
  hazards.onchange = () => {
    runner.showsHazards.value = hazards.checked;
    runner.reset();
  };

  const drawTabs = whenChanged((names: string[]) => {
    const choose = (name: string) => {
      shownFile.value = name;
    };
    fill(tabs, tabList("Files of this project", names, shownFile.value, choose));
  });
  let [opened, listing] = [-1, NO_ROUTINE];
  watchAll([desk.work, runner.report, shownFile], () => {
    const work = desk.work.value;
    const isNew = opened !== desk.opened;
    if (isNew) editor.forget();
    opened = desk.opened;
    listing = runner.report.value?.listing ?? (isNew ? NO_ROUTINE : listing);
    const files = work.files.filter(isEdited);
    const names = [...files.filter(isSource), ...files.filter((file) => !isSource(file))].map(
      (file) => file.name,
    );
    if (!files.some(isSource) && files.length < work.files.length) names.unshift(LISTING);
    if (isNew || !names.includes(shownFile.value)) shownFile.value = names[0] ?? LISTING;
    drawTabs(names);
    if (tabs.firstElementChild) selectTab(tabs.firstElementChild, shownFile.value);
    editor.show(shownFile.value, fileOf(work, shownFile.value)?.text ?? listing);
  });

  const offerFixes = async (row: Element, { file, line }: Problem) => {
    const textNow = () => fileOf(desk.work.value, file)?.text;
    const text = textNow();
    if (text === undefined || !line) return;
    await runner.check();
    for (const fix of await bench.python.ask("fixes", text, line)) {
      const apply = () => {
        shownFile.value = file;
        if (textNow()?.split("\n")[fix.line - 1] === text.split("\n")[fix.line - 1])
          editor.apply(fix);
      };
      row.append(button(null, fix.title, apply));
    }
  };
  const drawProblems = whenChanged(([, problems]: [unknown, Problem[]]) => {
    const goTo = ({ file, line, column }: Problem) => {
      if (file === LISTING || fileOf(desk.work.value, file)) shownFile.value = file;
      if (line && shownFile.value === file) editor.goTo(line, column);
    };
    fill(list, ...problems.map((each) => problemRow(each, shownFile.value, () => goTo(each))));
    editor.markProblems(problems);
    for (const [at, problem] of problems.slice(0, MOST_FIXED).entries()) {
      offerFixes(list.children[at] as Element, problem).catch(() => {});
    }
  });
  // This reads the whole file, so it is kept out of the watcher below, which runs for each frame.
  let ofEncoding: Problem[] = [];
  watchAll([desk.work, shownFile], () => {
    ofEncoding = outgrown(fileOf(desk.work.value, shownFile.value));
  });
  watchAll([runner.report, runner.advice, runner.scene, runner.typedLine, shownFile], () => {
    const work = desk.work.value;
    const ofRun = runner.isStale.value ? [] : (runner.scene.value?.problems ?? []);
    const ofText = [...(runner.report.value?.problems ?? []), ...runner.advice.value];
    const all = [...runner.settled(ofText), ...ofRun, ...ofEncoding];
    const unique = new Map(all.map((each) => [`${each.file}:${each.line}:${each.message}`, each]));
    const problems = work.target === work.document ? [] : [...unique.values()];
    drawProblems([[opened, shownFile.value], problems]);
  });

  let lastFile = "";
  watchAll([runner.scene, runner.isRunning, runner.isStale, shownFile], () => {
    const speed = runner.speed.value;
    const isSlow = speed === "lines" || (typeof speed === "number" && speed < 0.05);
    const isFollowed = runner.hasBegun && (isSlow || !runner.isRunning.value);
    const place =
      isFollowed || runner.scene.value?.isAtBreakpoint ? runner.scene.value?.place : null;
    // Typing is what makes a scene stale, and the editor takes no update inside one of its own.
    queueMicrotask(() => {
      if (place && place.file !== lastFile && fileOf(desk.work.value, place.file)) {
        shownFile.value = lastFile = place.file;
      }
      const isHere = place?.file === shownFile.value && !runner.isStale.value;
      editor.markLine(isHere ? place.line : 0, !editor.view.hasFocus || !runner.isRunning.value);
    });
  });

  const hint = "Point out what the chip does silently, such as an overflow. The run is slower.";
  const resize = (step: number) => () => {
    editor.fontSize.value = Math.min(28, Math.max(10, editor.fontSize.value + step));
  };
  const wrap = iconButton("wrap", "Wrap long lines", () => {
    editor.wraps.value = Number(!editor.wraps.value);
  });
  editor.wraps.watch((wraps) => set(wrap, { "aria-pressed": Boolean(wraps) }));
  const tools = html(
    "div",
    { class: "tools" },
    iconButton("smaller", "Smaller text", resize(-1.5)),
    iconButton("larger", "Larger text", resize(1.5)),
    wrap,
    html("label", { class: "tools check", title: hint }, hazards, "Hazards"),
  );
  return html(
    "section",
    { class: "pane editor", "aria-label": "Editor" },
    html("div", { class: "pane-head" }, tabs, tools),
    editor.view.dom,
    html("div", { "aria-live": "polite" }, list),
    gauges(bench),
  );
}

function outgrown(file: WorkFile | undefined): Problem[] {
  if (file?.encoding !== "latin-1" || asEightBit(file) !== null) return [];
  const message = "this file is in Windows-1252, which lacks a character that it now has";
  const lines = file.text.split("\n");
  const line = 1 + lines.findIndex((text) => asEightBit({ ...file, text }) === null);
  return [{ severity: "warning", message, file: file.name, line, column: 0 }];
}

function problemRow(
  { severity, message, file, line }: Problem,
  shown: string,
  onclick: () => void,
) {
  const place = [file === shown ? "" : file, line ? `line ${line}` : ""].filter(Boolean).join(", ");
  return html(
    "li",
    { class: severity },
    html(
      "button",
      { type: "button", onclick },
      html("b", {}, severity),
      " ",
      html("span", {}, place && html("i", {}, `${place} `), sentence(message)),
    ),
  );
}
