// The Help dialog: PBASIC's reference, which can be searched, and the keys.

import type { Bench } from "../bench";
import { type Child, fill, html } from "../dom";
import type { Entry } from "../python/facts";
import { Signal } from "../signal";
import { program } from "../work/starter";
import { showDialog } from "./dialog";
import { button } from "./icons";
import { tabbedPane } from "./tabs";

const KEYS = [
  ["Ctrl+Enter", "Run, or pause"],
  ["Ctrl+Shift+Enter", "Reset"],
  ["Ctrl+.", "Step"],
  ["Ctrl+,", "Back"],
  ["Ctrl+B", "Set or clear a breakpoint on this line"],
  ["Ctrl+I", "Explain this word, or show this name's value"],
  ["Ctrl+Space", "Complete a word; Tab takes it"],
  ["Tab, Shift+Tab", "Indent. To leave the editor, press Esc and then Tab"],
  ["Ctrl+F", "Find and replace"],
  ["Ctrl+Z, Ctrl+Y", "Undo, redo: typing in the editor, and anything else outside it"],
  ["Ctrl+O, Ctrl+S", "Open, save"],
  ["1 to 9", "Hold the board's buttons, outside a text field"],
  ["Arrows", "Turn a knob, drag the timeline, move the robot or the arena's pen"],
];

/** Its syntax, meaning, units and usual mistake. */
export function explanation({ syntax, text, facts, mistake }: Entry): Child[] {
  const paragraphs = [text, ...facts, `Usual mistake: ${mistake}`];
  return [html("code", {}, syntax), ...paragraphs.map(paragraph)];
}

function paragraph(text: string): HTMLElement {
  return html(
    "p",
    {},
    ...text.split("`").map((part, at) => (at % 2 ? html("code", {}, part) : part)),
  );
}

export function showHelp(bench: Bench): void {
  const open = ({ name, example }: Entry) => {
    dialog.close();
    const stem = name.toLowerCase().replace(/\W/g, "") || "operator";
    bench.desk.openContents(program(`${stem}.bs2`, `${example}\n`), true);
  };
  const views = [
    { name: "PBASIC", element: reference(bench.facts.reference, open) },
    { name: "This page", element: keys() },
  ];
  const dialog = showDialog("Help", tabbedPane("Topics", views, new Signal("PBASIC")));
  dialog.querySelector("input")?.focus();
}

function reference(entries: Entry[], open: (entry: Entry) => void): HTMLElement {
  const search = html("input", {
    type: "search",
    "aria-label": "Search PBASIC",
    placeholder: "A word, or what you want to do",
  });
  const list = html("div", { class: "scrolls entries", tabindex: 0 });
  const item = (entry: Entry, isOpen: boolean) =>
    html(
      "details",
      { open: isOpen },
      html(
        "summary",
        {},
        html("b", {}, entry.words.slice(0, 6).join(" ")),
        html("span", {}, entry.topic),
      ),
      ...explanation(entry),
      html("pre", {}, entry.example),
      paragraph(entry.outcome),
      !entry.flags && button(null, "Open this example", () => open(entry)),
    );
  const draw = () => {
    const wanted = search.value.trim().toUpperCase();
    const rank = (entry: Entry) => {
      const text = `${entry.syntax} ${entry.text} ${entry.mistake}`.toUpperCase();
      const tests = [
        entry.words.includes(wanted),
        entry.words.some((word) => word.includes(wanted)),
        wanted.split(/\s+/).every((word) => text.includes(word)),
      ];
      return tests.indexOf(true);
    };
    const found = entries.filter((it) => rank(it) >= 0).sort((a, b) => rank(a) - rank(b));
    const none = !found.length && html("p", {}, "Nothing in the reference has that.");
    fill(list, ...found.map((entry, at) => item(entry, Boolean(wanted) && at === 0)), none);
  };
  search.oninput = draw;
  draw();
  return html("div", { class: "reference" }, search, list);
}

function keys(): HTMLElement {
  const rows = KEYS.flatMap(([keys, action]) => [
    html("dt", {}, html("kbd", {}, keys)),
    html("dd", {}, action),
  ]);
  const link = (href: string, text: string) => html("a", { href, target: "_blank" }, text);
  return html(
    "div",
    { class: "reference scrolls", tabindex: 0 },
    html("p", {}, "A BASIC Stamp 2, simulated in this page. Nothing that you write leaves it."),
    html("p", {}, "If you are new to it, open Examples and begin with the tutorial."),
    html("dl", { class: "keys" }, ...rows),
    html(
      "p",
      {},
      "Licences of ",
      link("licences.txt", "the editor"),
      " and of ",
      link("python/licences.txt", "Python and its libraries"),
      ".",
    ),
  );
}
