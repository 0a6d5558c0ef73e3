// The Arena view: the robot on its floor, with its trail and what its sensors read.

import type { Bench } from "../bench";
import { number } from "../board/drawings/drawing";
import { fill, html, set, setText, svg } from "../dom";
import type { Box, Changes, PartState, Plan, Point, Sensor } from "../python/requests";
import { button, primary } from "../shell/icons";
import { tellError } from "../shell/notices";
import type { View } from "../shell/tabs";
import { watchAll, whenChanged } from "../signal";
import { isArena } from "../work/work";
import { floorShapes, pathOf } from "./floor";
import { HANDLE, Pen, type Tool } from "./pen";
import { robotShape, sensorReading, sensorShapes } from "./robot";

const MARGIN = 4;
const TOOLS: [Tool, label: string, hint: string][] = [
  [
    "move",
    "Move",
    "Drag the robot, or its handle to turn it. Keys: arrows, [\u00a0and\u00a0], then Enter.",
  ],
  ["wall", "Wall", "Drag to draw a wall. Keys: arrows, Space at each corner, then Enter."],
  ["tape", "Tape", "Drag to lay tape. Keys: arrows, Space at each corner, then Enter."],
  ["erase", "Erase", "Click a wall or tape to remove it. Keys: arrows, then Enter."],
];

export function arenaView(bench: Bench): View {
  const { runner } = bench;
  const [floor, trail, sensors] = [svg("g"), svg("g", { class: "trail" }), svg("g")];
  const [tail, marks] = [svg("path", { class: "trail" }), svg("path", { class: "marks" })];
  const handle = svg(
    "g",
    { class: "handle" },
    svg("path", { d: `M5 0H${HANDLE}` }),
    svg("circle", { cx: HANDLE, r: 2 }),
  );
  const robot = svg("g", { class: "robot" }, handle, sensors, robotShape());
  const world = svg("g", { transform: "scale(1 -1)" }, floor, trail, tail, marks, robot);
  const picture = svg(
    "svg",
    { tabindex: 0, role: "application", "aria-label": "Arena floor" },
    world,
  );
  const pen = new Pen(picture, world, (...edit) =>
    runner.edit("edit_arena", ...edit).catch(tellError),
  );
  world.append(pen.element);
  const readings = html("dl", { class: "readings" });
  const attributes = { class: "arena-side scrolls", tabindex: 0 };
  const side = html("div", attributes, ...toolButtons(pen, picture), readings);
  const stage = html("div", { class: "arena" }, html("div", { class: "picture" }, picture), side);
  const offer = html(
    "div",
    { class: "empty" },
    html("p", {}, "Put this Stamp on a Boe-Bot, wired as in its book, and watch it drive."),
    primary(
      button(null, "Add a robot", () => void runner.edit("set_arena", "room").catch(tellError)),
    ),
  );

  const placeRobot = () => {
    const [x, y, heading] = pen.carried ?? pen.pose;
    set(robot, { transform: `translate(${x} ${y}) rotate(${heading})` });
  };
  pen.onCarry = placeRobot;
  let plan: Plan | null = null;
  let plans = 0;
  const drawFloor = whenChanged(([, view]: [number, Box]) => {
    const [left, bottom, right, top] = view;
    const size = [right - left + 2 * MARGIN, top - bottom + 2 * MARGIN];
    set(picture, { viewBox: [left - MARGIN, -top - MARGIN, ...size].join(" ") });
    if (plan) fill(floor, ...floorShapes(plan, view));
  });
  const drawSensors = whenChanged((list: Sensor[]) => fill(sensors, ...sensorShapes(list)));
  const drawReadings = whenChanged((rows: string[][]) =>
    fill(
      readings,
      ...rows.flatMap(([name, value]) => [html("dt", {}, name), html("dd", {}, value)]),
    ),
  );
  const pieces: Point[][] = [];

  runner.layout.watch((layout) => {
    [plan, plans] = [layout?.plan ?? null, plans + 1];
    [stage.hidden, offer.hidden] = [!plan, Boolean(plan)];
  });
  runner.scene.watch((scene) => {
    const state = scene?.parts.find((part) => part.kind === "boebot");
    if (!scene?.robot || !state) return;
    const [x, y] = [number(state, "x"), number(state, "y")];
    pen.pose = [x, y, number(state, "heading")];
    placeRobot();
    drawFloor([plans, scene.robot.view]);
    drawTrail(trail, pieces, scene.robot.trail);
    set(tail, { d: pathOf([pieces.at(-1)?.at(-1) ?? [x, y], [x, y]]) });
    const crosses = scene.robot.marks.map((at) => `M${at.join(" ")}m-1.5-1.5l3 3m0-3l-3 3`);
    set(marks, { d: crosses.join("") });
    drawSensors(scene.robot.sensors);
    drawReadings(readingsOf(state, scene.robot.sensors));
  });
  runner.isRunning.watch((isRunning) => set(picture, { "data-running": isRunning }));
  const element = html("div", { class: "arena-view" }, stage, offer);
  return { name: "Arena", element, tools: [arenaChooser(bench)] };
}

function drawTrail(trail: SVGElement, pieces: Point[][], { keep, add }: Changes<Point[]>): void {
  pieces.splice(keep, pieces.length, ...add);
  while (trail.children.length > keep) trail.lastElementChild?.remove();
  trail.append(...add.map((piece) => svg("path", { d: pathOf(piece) })));
}

function readingsOf(state: PartState, sensors: Sensor[]): string[][] {
  const whole = (name: string) => Math.round(number(state, name));
  const goals = Object.entries(state.reached as Record<string, number>);
  return [
    ["position", `${whole("x")}, ${whole("y")} cm`],
    ["heading", `${whole("heading") % 360}°`],
    ["driven", `${whole("distance")} cm`],
    ["collisions", String(whole("collisions"))],
    ...(state.fell ? [["fell", "off the edge"]] : []),
    ...goals.map(([name, seconds]) => [name, `reached at ${seconds.toFixed(1)} s`]),
    ...sensors.map((sensor) => [sensor.name, sensorReading(sensor)]),
  ];
}

function toolButtons(pen: Pen, picture: SVGElement): HTMLElement[] {
  const hint = html("p", { class: "hint" });
  const choose = (tool: Tool) => {
    pen.tool = tool;
    pen.cancel();
    set(picture, { "data-tool": tool });
    for (const [at, [each, , words]] of TOOLS.entries()) {
      set(buttons.children[at] as Element, { "aria-pressed": each === tool });
      if (each === tool) setText(hint, words);
    }
  };
  const buttons = html(
    "div",
    { class: "arena-tools", role: "group", "aria-label": "Arena tools" },
    ...TOOLS.map(([tool, label]) => button(tool, label, () => choose(tool))),
  );
  choose("move");
  return [buttons, hint];
}

function arenaChooser({ facts, desk, runner }: Bench): HTMLElement {
  const chooser = html("select", { "aria-label": "Which arena" });
  chooser.onchange = () => void runner.edit("set_arena", chooser.value).catch(tellError);
  const draw = whenChanged(([names, chosen]: [string[], string]) => {
    const none = !chosen && html("option", { selected: true, disabled: true }, "Choose an arena");
    const options = names.map((name) => html("option", { selected: name === chosen }, name));
    fill(chooser, none, ...options);
  });
  watchAll([desk.work, runner.layout], () => {
    const own = desk.work.value.files.filter(isArena).map((file) => file.name);
    draw([[...facts.arenas, ...own], runner.layout.value?.arena ?? ""]);
  });
  return chooser;
}
