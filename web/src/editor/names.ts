// Completion, and a name's declaration and value under the pointer.

import {
  acceptCompletion,
  autocompletion,
  type Completion,
  type CompletionContext,
  completionStatus,
  moveCompletionSelection,
  selectedCompletion,
} from "@codemirror/autocomplete";
import type { EditorState, Extension, Transaction } from "@codemirror/state";
import { activateHover, type EditorView, hoverTooltip, keymap } from "@codemirror/view";
import type { Bench } from "../bench";
import { type Child, html } from "../dom";
import type { Name } from "../python/requests";
import { explanation } from "../shell/help";

const NUMBERED = /^(I?S?(DEC|HEX|BIN)|BIT|NIB|BYTE|W|B)\d+$/;
const DECLARED = /^[ \t]*([a-z_]\w*)(?:[ \t]+(?:VAR|CON|PIN|DATA)\b|:)/gim;

/** `names` gives those of the last time that the file compiled. */
export function nameHelp(bench: Bench, names: () => Name[]): Extension {
  const reserved = Object.keys(bench.facts.words).map((label) => {
    const entry = entryFor(label, bench);
    const form = entry?.syntax.split(" | ").find((each) => each.startsWith(`${label} `));
    const boost = form ? 10 : NUMBERED.test(label) ? -50 : 0;
    return { label, detail: form?.slice(label.length), info: entry?.text, boost };
  });
  const complete = (context: CompletionContext) => {
    const word = context.matchBefore(/#?[a-z_]\w*/i);
    if ((!word && !context.explicit) || !isCode(context.state, context.pos)) return null;
    const model = context.state.doc.toString().match(/\$STAMP\s+(BS\w+)/i)?.[1] ?? "BS2";
    const lacks = bench.facts.lacks[model.toUpperCase()] ?? [];
    const known = reserved.filter(({ label }) => !lacks.includes(label));
    const options = [...ownNames(context.state, names(), bench), ...known];
    return { from: word?.from ?? context.pos, options, validFor: /^#?\w*$/ };
  };
  const hover = hoverTooltip(async (view, position) => {
    const range = view.state.wordAt(position);
    if (!range || !isCode(view.state, range.from)) return null;
    const lines = await about(view.state.sliceDoc(range.from, range.to), names(), bench);
    const create = () => ({ dom: html("div", { class: "about-name" }, ...lines) });
    return lines.length ? { pos: range.from, end: range.to, above: true, create } : null;
  });
  const showAtCursor = (view: EditorView) => {
    const until = ({ docChanged, selection }: Transaction) => docChanged || Boolean(selection);
    activateHover(view, view.state.selection.main.head, -1, { tooltip: hover, until });
    return true;
  };
  return [
    // Nothing is chosen at first, so that Enter ends a line as it always does.
    autocompletion({ override: [complete], selectOnOpen: false, icons: false }),
    keymap.of([
      { key: "Tab", run: takeCompletion },
      { key: "Mod-i", run: showAtCursor },
    ]),
    hover,
  ];
}

function takeCompletion(view: EditorView): boolean {
  if (completionStatus(view.state) !== "active") return false;
  if (!selectedCompletion(view.state)) moveCompletionSelection(true)(view);
  acceptCompletion(view);
  return true;
}

function isCode(state: EditorState, position: number): boolean {
  const line = state.doc.lineAt(position);
  return !/['"]/.test(line.text.slice(0, position - line.from).replace(/"[^"]*"/g, ""));
}

/** From the text, so that they are offered while it has errors, and before Python has started. */
function ownNames(state: EditorState, compiled: Name[], { facts }: Bench): Completion[] {
  const found = [...state.doc.toString().matchAll(DECLARED)].map(([, name = ""]) => name);
  const labels = [...new Set(found)].filter((name) => !facts.words[name.toUpperCase()]);
  return labels.map((label) => {
    const known = compiled.find((each) => each.name === label);
    return { label, detail: known?.detail || known?.kind, boost: 20 };
  });
}

async function about(word: string, names: Name[], bench: Bench): Promise<Child[]> {
  const upper = word.toUpperCase();
  const own = names.find((each) => each.name.toUpperCase() === upper);
  const kind = bench.facts.words[upper];
  const entry = entryFor(upper, bench);
  const about = own ? [html("code", {}, own.declaration)] : entry ? explanation(entry) : [];
  if (!own && kind !== "VARIABLE" && kind !== "NUMBER") return about;
  const value = await currentValue(own?.name ?? upper, own, bench);
  return [...about, value && html("p", {}, value)];
}

function entryFor(word: string, { facts }: Bench) {
  return facts.reference.find(({ words }) => words.includes(word));
}

async function currentValue(name: string, own: Name | undefined, { runner, python }: Bench) {
  if (own?.kind === "label") return "";
  if (own && own.kind !== "variable") {
    return `${{ con: "=", pin: "pin", data: "EEPROM location" }[own.kind]} ${own.detail}`;
  }
  const scene = runner.scene.value;
  if (!scene || runner.isStale.value) return "";
  const value = own
    ? scene.variables.find((each) => each.name === name)?.value
    : (await python.ask("explain", name).catch(() => [])).at(-1)?.value;
  if (typeof value !== "number") return value ? `= ${value.join(", ")}` : "";
  return `= ${value}   $${value.toString(16).toUpperCase()}   %${value.toString(2)}`;
}
