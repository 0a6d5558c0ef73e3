// Run, Pause, Step, Back and Reset; the speed; the timeline; and what the Stamp is doing.

import type { Bench } from "../bench";
import { html, set, setText } from "../dom";
import type { Speed } from "../run/pace";
import { button, iconButton, primary } from "../shell/icons";
import { watchAll } from "../signal";
import { counted, sentence } from "../text";

const SPEEDS: [label: string, speed: Speed][] = [
  ["Line by line", "lines"],
  ["1/100 speed", 0.01],
  ["1/10 speed", 0.1],
  ["Half speed", 0.5],
  ["Real time", 1],
  ["3× speed", 3],
  ["10× speed", 10],
  ["100× speed", 100],
  ["Flat out", "flat out"],
];
const NOTCHES = 1000;

export function transport(bench: Bench): HTMLElement {
  const { runner, python } = bench;
  const options = SPEEDS.map(([label, speed]) => html("option", { selected: speed === 1 }, label));
  const speed = html("select", { "aria-label": "Speed" }, ...options);
  speed.onchange = () => {
    runner.speed.value = SPEEDS[speed.selectedIndex]?.[1] ?? 1;
  };
  const status = html("span", { class: "status", role: "status" });
  const restart = button(
    null,
    "Restart, keeping EEPROM",
    () => void runner.restartKeepingEeprom(),
    "As the reset button of a real board: the program finds what it wrote",
  );
  const element = html(
    "section",
    { class: "transport", "aria-label": "Debugger" },
    html(
      "div",
      { class: "moves" },
      primary(button("run", "Run", () => runner.run(), "Ctrl+Enter")),
      button("pause", "Pause", () => runner.pause(), "Ctrl+Enter"),
      button("back", "Back", () => runner.back(), "Undo one statement (Ctrl+,)"),
      button("step", "Step", () => runner.run("step"), "Do one statement (Ctrl+.)"),
      iconButton("over", "Over a subroutine", () => runner.run("next")),
      iconButton("out", "Out of this subroutine", () => {
        if (runner.scene.value?.calls.length) runner.run("finish");
      }),
      button("reset", "Reset", () => runner.reset(), "Ctrl+Shift+Enter"),
    ),
    speed,
    timeline(bench),
    status,
    restart,
  );
  const { scene, isRunning, isStale, report } = runner;
  watchAll([python.state, scene, isRunning, isStale, report, runner.typedLine], () => {
    const [mode, text] = describe(bench);
    set(element, { "data-mode": mode, "data-running": isRunning.value });
    set(status, { title: text });
    setText(status, text);
    restart.hidden = !scene.value?.hasWritten || isStale.value;
  });
  return element;
}

function describe({ python, runner, desk }: Bench): [mode: string, text: string] {
  const [scene, report] = [runner.scene.value, runner.report.value];
  if (python.state.value === "failed") return ["error", "Python could not start here"];
  if (python.state.value === "starting") return ["starting", "Starting Python…"];
  if (!report || !scene) return ["starting", "Loading…"];
  const stale = runner.isStale.value && runner.hasBegun ? ", with the old code" : "";
  if (runner.isRunning.value) {
    const waiting = `Waiting for you to type${scene.typingPin ? ` to ${scene.typingPin}` : ""}`;
    return ["running", (scene.isWaiting ? waiting : "Running") + stale];
  }
  if (desk.work.value.target === desk.work.value.document) return ["ready", "Pick a routine"];
  if (!report.canRun) {
    const errors = runner.settled(report.problems).filter((it) => it.severity === "error").length;
    return errors ? ["error", counted(errors, "error")] : ["ready", "Editing"];
  }
  if (stale) return ["ready", "Edited: Run starts afresh"];
  if (scene.ending && runner.hasBegun) return ["ended", sentence(scene.ending)];
  const line = scene.place?.line ? ` at line ${scene.place.line}` : "";
  if (scene.isAtBreakpoint) return ["paused", `Breakpoint${line}`];
  return runner.hasBegun ? ["paused", `Paused${line}`] : ["ready", "Ready"];
}

function timeline({ runner }: Bench): HTMLElement {
  const slider = html("input", { type: "range", max: NOTCHES, "aria-label": "Timeline" });
  const clock = html("span", { class: "clock" });
  let span = [0, 0];
  let isHeld = false; // then the thumb stays under the pointer, however late the scene is
  slider.onpointerdown = () => {
    isHeld = true;
    runner.pause();
  };
  slider.onkeydown = () => {
    isHeld = true;
  };
  slider.onpointerup =
    slider.onpointercancel =
    slider.onkeyup =
    slider.onblur =
      () => {
        isHeld = false;
      };
  slider.oninput = () => {
    const [first = 0, last = 0] = span;
    const share = slider.valueAsNumber / NOTCHES;
    runner.seek(share < 1 ? first + (last - first) * share : last + 1);
  };
  runner.scene.watch((scene) => {
    const seconds = scene?.seconds ?? 0;
    const [first, last] = scene?.span ?? [0, 0];
    span = [first, last];
    if (!isHeld)
      slider.value = String(last > first ? (NOTCHES * (seconds - first)) / (last - first) : 0);
    slider.style.setProperty("--share", `${slider.valueAsNumber / 10}%`);
    slider.disabled = last <= first;
    set(slider, { "aria-valuetext": runner.isRunning.value ? "now" : `${seconds.toFixed(3)} s` });
    setText(clock, `${seconds.toFixed(seconds < 1000 ? 3 : 0)} s`);
  });
  return html("div", { class: "timeline" }, slider, clock);
}
