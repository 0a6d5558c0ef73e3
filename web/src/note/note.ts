// The Note view: bring the note, pick one of its routines, and see what it makes of a signal.

import type { Bench } from "../bench";
import { fill, html, isTyping, setText } from "../dom";
import { Chart } from "../instruments/chart";
import type { Requests, Trial } from "../python/requests";
import { button } from "../shell/icons";
import { tellError } from "../shell/notices";
import type { View } from "../shell/tabs";
import { oneAtATime } from "../signal";
import { counted, messageOf, sentence } from "../text";
import { latin1 } from "../work/bytes";
import { readFiles } from "../work/opening";
import { program } from "../work/starter";
import { type Contents, fileOf, isSame, type WorkFile } from "../work/work";
import { findings } from "./findings";
import { routineForm, type Shared } from "./form";

const SHORTEST_DOCUMENT = 500; // characters; anything less that is pasted on the page is a mistake

export function noteView(bench: Bench): View {
  const { desk, runner, python } = bench;
  const chart = new Chart("sample");
  const [controls, results] = [
    html("div", { class: "routine-form" }),
    html("div", { class: "results scrolls", tabindex: 0 }),
  ];
  const state = html("p", { class: "hint", role: "status" });
  const study = html(
    "div",
    { class: "study" },
    controls,
    html("div", { class: "findings" }, chart.element, results, state),
  );
  const invitation = invite(bench);
  let read: WorkFile | undefined;
  let opened = -1;
  let tried: Contents | undefined;
  const shared: Shared = { samples: [], lacksColumn: async () => false };

  const refresh = oneAtATime(async () => {
    const work = desk.work.value;
    const document = fileOf(work, work.document);
    [study.hidden, invitation.hidden] = [!document, Boolean(document)];
    if (!document || (tried && opened === desk.opened && isSame(tried, work))) return;
    try {
      if (document.text !== read?.text || opened !== desk.opened) {
        [tried, opened] = [undefined, desk.opened];
        showTrial(null);
        fill(controls);
        setText(state, "Reading the document…");
        await runner.check();
        const found = await python.ask("routines", document.name);
        if (opened !== desk.opened) return;
        read = document;
        const form =
          found.routines.length > 0 && routineForm(bench, document.name, found.routines, shared);
        fill(controls, form, listingChooser(bench, document.name, found));
        setText(state, form ? "" : "None of the note's routines is in this document.");
      }
      tried = desk.work.value;
      if (tried.target === document.name) return;
      await runner.check();
      if (await shared.lacksColumn()) throw new Error("choose the column that has the samples.");
      showTrial(await python.ask("trial"));
    } catch (error) {
      showTrial(null);
      setText(state, sentence(messageOf(error)));
    }
  }, 100);

  const showTrial = (trial: Trial | null) => {
    chart.show(trial?.series ?? []);
    if (!trial) return fill(results);
    if (trial.samples.length) shared.samples = trial.samples;
    fill(results, ...findings(trial));
    const ending = trial.ending && `${sentence(trial.ending)}.`;
    setText(state, [...trial.warnings, ending].join(" ").trim());
  };
  desk.work.watch(refresh);
  return { name: "Note", element: html("div", { class: "note-view" }, study, invitation) };
}

function invite(bench: Bench): HTMLElement {
  const { desk } = bench;
  const open = ([file]: WorkFile[]) => {
    if (file) desk.openContents({ target: file.name, files: [file], document: file.name });
  };
  const openText = (text: string) =>
    open([{ name: "note.txt", text: latin1(new TextEncoder().encode(text)), encoding: "bytes" }]);
  const picker = html("input", { type: "file", hidden: true });
  picker.onchange = () => {
    readFiles(bench, picker.files ?? []).then(open, tellError);
    picker.value = "";
  };
  const field = html("textarea", {
    "aria-label": "Paste the note",
    placeholder: "Paste it here",
    rows: 2,
  });
  field.oninput = () => {
    if (field.value.length < SHORTEST_DOCUMENT) return;
    openText(field.value);
    field.value = "";
  };
  addEventListener("paste", (event) => {
    const text = event.clipboardData?.getData("text") ?? "";
    if (!isTyping(event.target) && text.length >= SHORTEST_DOCUMENT) openText(text);
  });
  return html(
    "div",
    { class: "empty invitation" },
    html("h3", {}, "Try the routines of Tracy Allen's “Stamp II math note #5”"),
    html(
      "p",
      {},
      "Drop your copy on this page, as text or HTML, or paste it. It stays in this browser.",
    ),
    field,
    button("open", "Choose a file", () => picker.click()),
    picker,
  );
}

/** Any listing can be taken out, to be edited as a program of its own. */
function listingChooser(
  { desk, python }: Bench,
  document: string,
  found: ReturnType<Requests["routines"]>,
) {
  const options = Array.from({ length: found.listings }, (_, at) =>
    html("option", {}, `Listing ${at + 1}`),
  );
  const chooser = html("select", { "aria-label": "Listing" }, ...options);
  const open = async () => {
    const number = chooser.selectedIndex + 1;
    desk.openContents(
      program(`listing-${number}.bs2`, await python.ask("listing", document, number)),
    );
  };
  return (
    found.listings > 0 &&
    html(
      "details",
      { open: !found.routines.length },
      html("summary", {}, `All ${counted(found.listings, "listing")}`),
      html(
        "div",
        { class: "row" },
        chooser,
        button(null, "Edit a copy", () => void open().catch(tellError)),
      ),
    )
  );
}
