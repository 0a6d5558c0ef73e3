// Adds, changes or removes a part. The form follows from what its kind declares.

import type { Bench } from "../bench";
import { html, set, setText } from "../dom";
import type { Kind, Setting } from "../python/facts";
import type { Settings } from "../python/requests";
import { actions, showDialog } from "../shell/dialog";
import { button } from "../shell/icons";
import { messageOf, pinName, sentence } from "../text";
import { catalogue, plainName } from "./catalogue";

const FIRST_READINGS: Settings = { rc: "10000", ping: "50" };
const PINS = [...Array(16).keys()];

/** `pin` is the one that was clicked on the Stamp, if any. */
export function showCatalogue(bench: Bench, pin?: number): void {
  const choose = (kind: Kind) => {
    dialog.close();
    // The pins that the program uses and nothing is wired to come first.
    const used = bench.runner.scene.value?.pins.map((each) => each.pin) ?? [];
    const taken = partsByPin(bench, null);
    const open = [...used, ...PINS].filter((each) => !taken.has(each));
    const free = [...new Set([...(pin === undefined ? [] : [pin]), ...open])];
    const suggested = ({ name, isRequired, takes }: Setting) => {
      if (takes === "PIN" && (isRequired || (name === "pin" && pin !== undefined)))
        return String(free.shift() ?? "");
      return isRequired ? (FIRST_READINGS[kind.kind] ?? "20") : "";
    };
    showPartForm(
      bench,
      kind,
      Object.fromEntries(kind.settings.map((it) => [it.name, suggested(it)])),
    );
  };
  const title = pin === undefined ? "Add a part" : `Add a part on ${pinName(pin)}`;
  const dialog = showDialog(title, catalogue(bench.facts.kinds, choose));
  dialog.classList.add("wide");
}

/** `number` is that of the part to change, or null to add one. */
export function showPartForm(
  bench: Bench,
  kind: Kind,
  settings: Settings,
  number: number | null = null,
): void {
  const { runner } = bench;
  const taken = partsByPin(bench, number);
  const rows = kind.settings.map((each) => field(each, settings[each.name] ?? "", taken));
  const fields = html("div", { class: "fields" }, ...rows);
  const problem = html("p", { class: "fault", role: "alert" });
  const closeAfter = (edit: Promise<void>) =>
    edit.then(
      () => dialog.close(),
      (error) => setText(problem, sentence(messageOf(error))),
    );
  const onsubmit = (event: Event) => {
    event.preventDefault();
    const typed = [...fields.querySelectorAll("input")].map((each) => [each.name, each.value]);
    void closeAfter(runner.edit("put_part", number, kind.kind, Object.fromEntries(typed)));
  };
  const remove =
    number !== null &&
    button(null, "Remove", () => void closeAfter(runner.edit("remove_part", number)));
  const submit = html("button", { class: "primary" }, number === null ? "Add" : "Apply");
  const about = html("p", {}, `${kind.about.replaceAll("`", "")}.`);
  const form = html("form", { onsubmit }, about, fields, problem, actions(remove, submit));
  const dialog = showDialog(plainName(kind), form);
}

function partsByPin({ runner }: Bench, except: number | null): Map<number, string> {
  const parts = runner.scene.value?.parts.filter((_, number) => number !== except) ?? [];
  return new Map(parts.flatMap(({ pins, kind }) => pins.map((pin) => [pin, kind] as const)));
}

function field(setting: Setting, value: string, taken: Map<number, string>): HTMLElement {
  const { name, takes, meaning, isRequired, usual } = setting;
  const input = html("input", {
    name,
    value,
    "aria-label": name,
    "aria-description": meaning,
    placeholder: usual || takes.toLowerCase(),
    required: isRequired,
    autocomplete: "off",
    autocapitalize: "off",
  });
  const label = html("label", {}, html("b", {}, name), input, html("span", {}, meaning));
  const isList = takes === "PIN,...";
  return html("div", {}, label, (isList || takes === "PIN") && pinPicker(input, isList, taken));
}

/** The Stamp's pins. A click puts one in the field, or for a list, adds it or takes it out. */
function pinPicker(input: HTMLInputElement, isList: boolean, taken: Map<number, string>) {
  const numbers = (text: string) => (text.match(/\d+/g) ?? []).map(Number);
  const mark = () => {
    const chosen = numbers(input.value || input.placeholder);
    for (const [pin, each] of buttons.entries())
      set(each, { "aria-pressed": chosen.includes(pin) });
  };
  const buttons = PINS.map((pin) => {
    const onclick = () => {
      const old = isList ? numbers(input.value) : [];
      input.value = String(old.includes(pin) ? old.filter((each) => each !== pin) : [...old, pin]);
      mark();
    };
    const title = taken.has(pin) ? `The ${taken.get(pin)} is on this pin` : undefined;
    return html(
      "button",
      { type: "button", title, "data-taken": taken.has(pin), onclick },
      pinName(pin),
    );
  });
  input.oninput = mark;
  mark();
  return html(
    "div",
    { class: "pin-picker", role: "group", "aria-label": `Pins for ${input.name}` },
    ...buttons,
  );
}
