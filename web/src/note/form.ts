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
const TABLE = /\.(csv|tsv|xlsx|dat|log)$/i;

/** Between the form and the view that runs its trials. */
export interface Shared {
  /** The first that the last routine took. */
  samples: number[];
  /** Offers the columns of the table that is fed, and says whether one has yet to be chosen. */
  lacksColumn(): Promise<boolean>;
}

function labelled(name: string, control: HTMLElement): HTMLElement {
  control.setAttribute("aria-label", name);
  return html("label", {}, html("b", {}, name), control);
}

export function routineForm(
  bench: Bench,
  document: string,
  routines: Routine[],
  shared: Shared,
): HTMLElement {
  const { desk, runner, python } = bench;
  const options = routines.map(({ name, about, listings }) =>
    html("option", { value: name, title: `Listing ${listings}` }, about),
  );
  const chooser = html("select", {}, ...options);
  const inputs = html("div", { class: "inputs" });
  const source = html("textarea", { rows: 2, spellcheck: "false" });
  const signal = html("select");
  const picker = html("input", { type: "file", accept: ".csv,.tsv,.xlsx,.dat,.log", hidden: true });
  const column = html("select");
  const columnLabel = labelled("Column", column);
  let values: HTMLInputElement[] = [];
  // The person's own data, which goes with them from one routine to the next.
  const own = { source: "", list: "" };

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
    const wanted = fedTable() ?? source.value;
    signal.value = choices.some(([, value]) => value === wanted) ? wanted : "";
  };
  const fedTable = () => {
    const names = desk.work.value.files.map((file) => file.name);
    return names.find((name) => `${source.value}:`.startsWith(`${name}:`));
  };
  shared.lacksColumn = async () => {
    const table = chosen()?.feed && fedTable();
    const names = table ? await python.ask("columns", table) : [];
    const [, taken = ""] = source.value.slice(table?.length).split(":");
    const options = names.map((name) => html("option", { selected: name === taken }, name));
    fill(column, html("option", { value: "", hidden: true }, "Choose…"), ...options);
    columnLabel.hidden = names.length === 0;
    return names.length > 0 && !taken;
  };
  /** For an array: the list that was typed, or else the first samples of the person's data. */
  const startingValues = (usual: string) => {
    const { length } = usual.split(",");
    const first = own.source && shared.samples.length >= length ? shared.samples : [];
    return (length > 1 && (own.list || first.slice(0, length).join(","))) || usual;
  };
  const takeValues = ({ target }: Event) => {
    const { value } = target as HTMLInputElement;
    if (value.includes(",")) own.list = value;
    apply();
  };
  const draw = (saved = new Map<string, string>()) => {
    const routine = chosen();
    const fed = saved.get("feed");
    if (fed && fed !== routine?.source) own.source = fed;
    source.value = own.source || (routine?.source ?? "");
    columnLabel.hidden = true;
    values = Object.entries(routine?.set ?? {}).map(([name, usual]) =>
      html("input", {
        name,
        value: saved.get(`set.${name}`) ?? startingValues(usual),
        onchange: takeValues,
      }),
    );
    drawSignals();
    const feeding = [
      labelled("Signal", signal),
      columnLabel,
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
    [own.source, own.list] = [text === chosen()?.source ? "" : text, ""];
    drawSignals();
    apply();
  };

  chooser.onchange = () => {
    draw();
    apply();
  };
  column.onchange = () => feed(`${fedTable()}:${column.value}`);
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
