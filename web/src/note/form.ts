// Chooses a routine and what it is fed. Each choice is written as a rig, which then runs.

import type { Bench } from "../bench";
import { fill, html } from "../dom";
import type { Routine } from "../python/requests";
import { button } from "../shell/icons";
import { tellError } from "../shell/notices";
import { addFiles, readFiles } from "../work/opening";
import { fileOf, withFiles } from "../work/work";
import { isOnlyRoutine, readRoutineRig, routineRig } from "./routine-rig";

const SIGNALS = {
  "A step": "step(1000, 3000, at=20, count=120)",
  "A noisy step": "step(1000, 3000, at=20) + noise(120, count=120)",
  "A sine wave": "sine(500, 3500, period=60, count=180)",
  "A square wave": "square(1000, 3000, period=80, count=240)",
  "A ramp": "ramp(0, 4000, step=25)",
  "A level with spikes": "2000 + spikes(1500, every=12, count=150)",
};
const TABLE = /\.(csv|tsv|xlsx)$/i;

function labelled(name: string, control: HTMLElement): HTMLElement {
  control.setAttribute("aria-label", name);
  return html("label", {}, html("b", {}, name), control);
}

export function routineForm(bench: Bench, document: string, routines: Routine[]): HTMLElement {
  const { desk, runner } = bench;
  const options = routines.map(({ name, about, listings }) =>
    html("option", { value: name, title: `Listing ${listings}` }, about),
  );
  const chooser = html("select", {}, ...options);
  const inputs = html("div", { class: "inputs" });
  const source = html("textarea", { rows: 2, spellcheck: "false" });
  const signal = html("select");
  const picker = html("input", { type: "file", accept: ".csv,.tsv,.xlsx", hidden: true });
  let values: HTMLInputElement[] = [];

  const chosen = () => routines[chooser.selectedIndex];
  const apply = () => {
    const set = Object.fromEntries(values.map((each) => [each.name, each.value]));
    const rig = routineRig(document, chooser.value, chosen()?.feed ? source.value.trim() : "", set);
    const work = desk.work.value;
    const [last, same] = [fileOf(work, work.target), fileOf(work, rig.name)];
    if (same && !isOnlyRoutine(same.text)) return addFiles(bench, [rig], rig.name);
    const isSpent = last && last.name !== document && isOnlyRoutine(last.text);
    const files = withFiles(
      work.files.filter((file) => !isSpent || file !== last),
      [rig],
    );
    desk.change({ target: rig.name, files });
    runner.reset();
  };
  const drawSignals = () => {
    const tables = desk.work.value.files
      .map((file) => file.name)
      .filter((name) => TABLE.test(name));
    const choices = [
      ["The routine's own example", chosen()?.source ?? ""],
      ...Object.entries(SIGNALS),
      ...tables.map((name) => [name, name]),
    ];
    const options = choices.map(([label, value]) => html("option", { value }, label));
    fill(signal, ...options, html("option", { value: "", hidden: true }, "As typed"));
    signal.value = choices.some(([, value]) => value === source.value) ? source.value : "";
  };
  const draw = (saved = new Map<string, string>()) => {
    const routine = chosen();
    source.value = saved.get("feed") ?? routine?.source ?? "";
    values = Object.entries(routine?.set ?? {}).map(([name, usual]) =>
      html("input", { name, value: saved.get(`set.${name}`) ?? usual, onchange: apply }),
    );
    drawSignals();
    const feeding = [
      labelled("Signal", signal),
      labelled("Source", source),
      button("open", "Use a CSV file", () => picker.click()),
    ];
    fill(
      inputs,
      ...(routine?.feed ? feeding : []),
      ...values.map((each) => labelled(each.name, each)),
    );
  };
  const feed = (text: string) => {
    source.value = text;
    drawSignals();
    apply();
  };

  chooser.onchange = () => {
    draw();
    apply();
  };
  signal.onfocus = drawSignals;
  signal.onchange = () => feed(signal.value);
  source.onchange = () => feed(source.value);
  source.onkeydown = (event) => {
    if (event.key !== "Enter") return;
    event.preventDefault();
    feed(source.value);
  };
  picker.onchange = () => {
    readFiles(bench, picker.files ?? []).then((files) => addFiles(bench, files), tellError);
    picker.value = "";
  };
  // A table that joins the project, from the button or by a drop, is fed at once.
  const { opened } = desk;
  let known = desk.work.value.files.map((file) => file.name);
  desk.work.watch(({ files }) => {
    const added = files.find(({ name }) => TABLE.test(name) && !known.includes(name));
    known = files.map((file) => file.name);
    if (added && opened === desk.opened && chosen()?.feed) queueMicrotask(() => feed(added.name));
  });

  const work = desk.work.value;
  const saved = readRoutineRig(fileOf(work, work.target)?.text ?? "");
  const first = routines.find((each) => each.name === saved.get("extends"));
  chooser.value = (first ?? routines.find((each) => each.feed) ?? routines[0])?.name ?? "";
  draw(first && saved);
  if (work.target === document) apply();
  return html("div", { class: "inputs" }, labelled("Routine", chooser), inputs, picker);
}
