// Starts Python, opens a project, and lays the views out.

import { arenaView } from "./arena/arena";
import type { Bench } from "./bench";
import { boardView } from "./board/board";
import { transport } from "./debugger/transport";
import { variablesPane } from "./debugger/variables";
import { html, set } from "./dom";
import { editorPane } from "./editor/pane";
import { logicView } from "./instruments/logic";
import { plotView } from "./instruments/plot";
import { terminalView } from "./instruments/terminal";
import { noteView } from "./note/note";
import { fetchFacts } from "./python/facts";
import { Python } from "./python/python";
import { Runner } from "./run/runner";
import { header } from "./shell/header";
import { iconButton } from "./shell/icons";
import { notices, tellError } from "./shell/notices";
import { save } from "./shell/saving";
import { tabbedPane } from "./shell/tabs";
import { Signal } from "./signal";
import { Desk } from "./work/desk";
import { fetchNamed } from "./work/disk";
import { openLink, openWhatWasNamed } from "./work/opening";
import { Shelf } from "./work/shelf";
import { welcome } from "./work/starter";
import { newWork } from "./work/work";

function scenePane(bench: Bench): HTMLElement {
  const { desk, runner } = bench;
  const shown = new Signal("Board");
  const enlarge = iconButton("enlarge", "Enlarge", () => {
    set(enlarge, { "aria-pressed": document.body.classList.toggle("enlarged") });
  });
  // A project opens at the view that suits it, and a robot that joins it is shown.
  let [opened, hadRobot] = [-1, false];
  desk.work.watch((work) => {
    if (opened === desk.opened) return;
    [opened, hadRobot] = [desk.opened, false];
    shown.value = work.document ? "Note" : "Board";
  });
  runner.layout.watch((layout) => {
    if (layout?.plan && !hadRobot) shown.value = "Arena";
    hadRobot = Boolean(layout?.plan);
  });
  const views = [boardView(bench), arenaView(bench), noteView(bench)];
  return tabbedPane("Scene", views, shown, enlarge);
}

function instrumentsPane(bench: Bench): HTMLElement {
  const shown = new Signal("Terminal");
  const views = [terminalView(bench), plotView(bench, shown), logicView(bench, shown)];
  return tabbedPane("Instruments", views, shown);
}

function listenForKeys(bench: Bench, pickFiles: () => void): void {
  const { runner } = bench;
  const commands = new Map([
    ["enter", () => (runner.isRunning.value ? runner.pause() : runner.run())],
    ["shift+enter", () => runner.reset()],
    [".", () => runner.run("step")],
    [",", () => runner.back()],
    ["s", () => save(bench)],
    ["o", pickFiles],
  ]);
  const listener = (event: KeyboardEvent) => {
    const command = commands.get(`${event.shiftKey ? "shift+" : ""}${event.key?.toLowerCase()}`);
    if (!command || !(event.ctrlKey || event.metaKey) || event.altKey) return;
    event.preventDefault();
    event.stopPropagation();
    if (!document.querySelector("dialog")) command();
  };
  addEventListener("keydown", listener, { capture: true });
}

async function main(): Promise<void> {
  const python = new Python();
  const shelf = new Shelf();
  const desk = new Desk(shelf, shelf.latest() ?? newWork(welcome, true));
  const facts = await fetchFacts();
  if (await openLink(desk)) await fetchNamed().catch(tellError);
  else await openWhatWasNamed({ desk, facts }, false).catch(tellError);
  addEventListener("hashchange", () => void openLink(desk));

  const runner = new Runner(python, desk);
  const bench = { facts, python, desk, runner, shownFile: new Signal("") };
  const { element, pickFiles } = header(bench);
  const panes = [editorPane, scenePane, instrumentsPane, variablesPane].map((make) => make(bench));
  document.body.prepend(element, transport(bench), html("main", {}, ...panes));
  listenForKeys(bench, pickFiles);
}

document.body.append(notices);
main().catch(tellError);
