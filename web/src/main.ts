// Starts Python, opens a project, and lays the views out.

import { arenaView } from "./arena/arena";
import type { Bench } from "./bench";
import { boardView } from "./board/board";
import { transport } from "./debugger/transport";
import { variablesPane } from "./debugger/variables";
import { html, isInText, set } from "./dom";
import { editorPane } from "./editor/pane";
import { logicView } from "./instruments/logic";
import { plotView } from "./instruments/plot";
import { terminalView } from "./instruments/terminal";
import { testsView } from "./instruments/tests";
import { noteView } from "./note/note";
import { fetchFacts } from "./python/facts";
import { Python } from "./python/python";
import { Runner } from "./run/runner";
import { addDividers } from "./shell/dividers";
import { header } from "./shell/header";
import { iconButton } from "./shell/icons";
import { notices, tellError } from "./shell/notices";
import { undo } from "./shell/projects";
import { save, watchDisk } from "./shell/saving";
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
  const pane = tabbedPane("Scene", views, shown, enlarge);
  // On a phone the panes stand in one column, and the board would be out of sight.
  runner.isRunning.watch((isRunning) => {
    if (isRunning && !runner.isStepping) pane.scrollIntoView({ block: "nearest" });
  });
  return pane;
}

function instrumentsPane(bench: Bench): HTMLElement {
  const shown = new Signal("Terminal");
  const views = [
    terminalView(bench),
    plotView(bench, shown),
    logicView(bench, shown),
    testsView(bench),
  ];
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
  const redoes: Record<string, boolean> = { z: false, y: true, "shift+z": true };
  const listener = (event: KeyboardEvent) => {
    if (!(event.ctrlKey || event.metaKey) || event.altKey) return;
    const keys = `${event.shiftKey ? "shift+" : ""}${event.key?.toLowerCase()}`;
    const command = commands.get(keys);
    if (keys in redoes && !isInText(event.target)) {
      event.preventDefault();
      undo(bench, redoes[keys]);
    }
    if (!command) return;
    event.preventDefault();
    event.stopPropagation();
    if (!document.querySelector("dialog")) command();
  };
  addEventListener("keydown", listener, { capture: true });
}

async function main(): Promise<void> {
  const python = new Python();
  const shelf = new Shelf();
  const [facts] = await Promise.all([fetchFacts(), shelf.refresh().catch(tellError)]);
  const desk = new Desk(shelf, shelf.latest() ?? newWork(welcome, true));
  if (await openLink(desk)) await fetchNamed().catch(tellError);
  else await openWhatWasNamed({ desk, facts }, false).catch(tellError);
  addEventListener("hashchange", () => void openLink(desk));

  const runner = new Runner(python, desk);
  const bench = { facts, python, desk, runner, shownFile: new Signal("") };
  const { element, pickFiles } = header(bench);
  const panes = [editorPane, scenePane, instrumentsPane, variablesPane].map((make) => make(bench));
  const grid = html("main", {}, ...panes);
  addDividers(grid);
  document.body.prepend(element, transport(bench), grid);
  listenForKeys(bench, pickFiles);
  void watchDisk(bench);
  // Once Python has loaded, the site is kept for use offline. That needs https or loopback.
  python.state.watch((state) => {
    if (state !== "ready") return;
    navigator.serviceWorker
      ?.register("service-worker.js", { updateViaCache: "none" })
      .catch(() => {});
  });
}

document.body.append(notices);
main().catch(tellError);
