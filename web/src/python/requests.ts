// What the page can ask of Python, and the shapes of the answers. See bs2web/worker/bridge.py.

import type { Contents, Place, WorkFile } from "../work/work";

export interface Problem {
  severity: "error" | "warning" | "advice" | "note";
  message: string;
  file: string;
  line: number;
  column: number;
}

export interface Name {
  name: string;
  kind: "variable" | "con" | "pin" | "data" | "label";
  detail: string;
  declaration: string;
}

export interface Slot {
  file: string;
  model: string;
  ramBits: number;
  codeBytes: number;
  dataBytes: number;
  names: Name[];
}

export interface Report {
  canRun: boolean;
  problems: Problem[];
  /** The program's text, where it is taken out of a document. */
  listing: string | null;
  slots: Slot[];
}

export type Point = [x: number, y: number];
export type Box = [left: number, bottom: number, right: number, top: number];

export interface Plan {
  floor: Box;
  edge: "wall" | "drop" | "open";
  walls: Point[][];
  tape: { points: Point[]; width: number }[];
  lamps: Point[];
  shades: Box[];
  goals: { name: string; box: Box }[];
}

export type Settings = Record<string, string>;

export interface Layout {
  model: string;
  isGuess: boolean;
  parts: { kind: string; settings: Settings }[];
  plan: Plan | null;
  arena: string | null;
  /** The pins that a SERIN reads. */
  inputs: { pin: number; name: string }[];
}

/** To a list: drop so many from its start, keep so many of the rest, and add these. */
export interface Changes<T> {
  drop: number;
  keep: number;
  add: T[];
}

export interface Pin {
  pin: number;
  name: string;
  alias: string;
  is_output: boolean;
  level: number;
  is_wired: boolean;
  doing: string;
}

export interface Variable {
  name: string;
  type: string;
  size: number;
  value: number | number[];
  aliasOf: string | null;
  bits: [first: number, end: number];
}

/** Beside these, it has the state that its kind declares. */
export interface PartState {
  kind: string;
  pins: number[];
  [name: string]: unknown;
}

export interface Sensor {
  kind: string;
  name: string;
  side: number;
  value: number;
}

export interface Robot {
  view: Box;
  trail: Changes<Point[]>;
  marks: Point[];
  sensors: Sensor[];
}

export type Tone = [hertz: number[], seconds: number];

export interface Scene {
  hasStopped: boolean;
  /** Why the run cannot go on. */
  ending: string | null;
  isAtBreakpoint: boolean;
  isWaiting: boolean;
  /** The pin whose SERIN gets what is typed, unless that is the programming port. */
  typingPin: string | null;
  /** The EEPROM is no longer as it was downloaded. */
  hasWritten: boolean;
  seconds: number;
  steps: number;
  span: [first: number, last: number];
  place: { file: string; line: number } | null;
  calls: number[];
  variables: Variable[];
  ram: number[];
  pins: Pin[];
  parts: PartState[];
  tones: Tone[];
  robot: Robot | null;
  terminal: Changes<string> | null;
  /** For the other pins that SEROUT has sent on, by name. */
  pinTerminals: Record<string, Changes<string> | null>;
  problems: Problem[];
}

export interface Series {
  name: string;
  x: number[];
  y: number[];
}

export interface Wave {
  name: string;
  changes: [seconds: number, level: "0" | "1" | "z" | "x" | "?"][];
}

export interface Operation {
  text: string;
  numbers: string;
  value: number;
  wrapped_from: number | null;
}

/** New texts for some files, and the rig to run from now on. */
export interface Edit {
  target: string;
  texts: Record<string, string>;
  remark: string;
}

export interface Fix {
  title: string;
  line: number;
  /** What takes the place of that line. */
  text: string;
}

export interface Routine {
  name: string;
  about: string;
  listings: string;
  feed: string | null;
  source: string | null;
  set: Settings;
}

export interface Trial {
  series: Series[];
  /** The first that it took. */
  samples: number[];
  answers: Record<string, number>;
  output: string;
  isOutputTheAnswer: boolean;
  range: [least: number, most: number] | null;
  /** How many samples were outside the range. */
  strays: number;
  claims: {
    name: string;
    holds: boolean;
    onThisData: { got: number; exact: number; isCovered: boolean } | null;
  }[];
  variables: Record<string, number | number[]>;
  ending: string;
  warnings: string[];
}

export type Outcome = { kind: "Done" | "Failed"; message: string };
export type PortStep = { share: number } & (
  | { kind: "Signals"; dtr: boolean; in_break: boolean }
  | { kind: "Pause" | "Discard"; seconds: number }
  | { kind: "Send"; data: number[] }
  | { kind: "Receive"; length: number; seconds: number }
);

export type Goal = "step" | "next" | "finish";
export type Touch = "once" | "hold" | "release";

export interface Requests {
  check(work: Contents): Report;
  decode(name: string, bytes: string): WorkFile;
  advice(): Problem[];
  fixes(text: string, line: number): Fix[];
  cases(): string[];
  test(title: string): { hasPassed: boolean; lines: string[] };
  reset(hazards: boolean, keepsEeprom: boolean): { layout: Layout; scene: Scene };
  set_breakpoints(places: Place[]): null;
  aim(goal: Goal | null): Scene;
  advance(seconds: number | null, traces: boolean): Scene;
  back(): Scene;
  seek(seconds: number): Scene;
  type(text: string, pin: number | null): Scene;
  operate(part: number, method: string, values: (string | number)[], how: Touch): Scene;
  flip(pin: number): Scene;
  explain(expression: string): Operation[];
  plot(): Series[];
  waves(start: number, end: number, columns: number): Wave[];
  keep_guess(): Edit;
  drop_guess(): Edit;
  put_part(number: number | null, kind: string, settings: Settings): Edit;
  remove_part(number: number): Edit;
  set_arena(name: string): Edit;
  edit_arena(action: "start" | "wall" | "tape" | "erase", numbers: number[] | Point[]): Edit;
  routines(document: string): { routines: Routine[]; listings: number };
  listing(document: string, number: number): string;
  columns(table: string): string[];
  trial(): Trial;
  download_plan(): { model: string; baud: number; lines: string[] };
  download_step(reply: number[] | null): PortStep | Outcome;
  download_abandon(failure: string): Outcome;
  download_heard(data: number[]): Changes<string> | null;
}

/** The requests whose answer is a T. */
export type Giving<T> = {
  [Request in keyof Requests]: ReturnType<Requests[Request]> extends T ? Request : never;
}[keyof Requests];
