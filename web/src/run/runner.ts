// Keeps Python's copy of the project up to date, and carries out Run, Step and the rest in turn.

import type { Python } from "../python/python";
import type {
  Edit,
  Giving,
  Goal,
  Layout,
  Problem,
  Report,
  Requests,
  Scene,
} from "../python/requests";
import { tell, tellError } from "../shell/notices";
import { oneAtATime, Signal, sleep } from "../signal";
import { sentence } from "../text";
import type { Desk } from "../work/desk";
import { type Contents, isSame, type Place } from "../work/work";
import { nextFrame, Pace, type Speed } from "./pace";

const TYPING_MS = 250; // a lull, after which the project is checked
const LINE_MS = 350;
const EDITS: Record<Giving<Edit>, string> = {
  keep_guess: "keeping the guess",
  drop_guess: "dropping the guess",
  put_part: "the change to a part",
  remove_part: "removing a part",
  set_arena: "the choice of arena",
  edit_arena: "the change to the arena",
};

export class Runner {
  readonly report = new Signal<Report | null>(null);
  readonly advice = new Signal<Problem[]>([]);
  readonly layout = new Signal<Layout | null>(null);
  readonly scene = new Signal<Scene | null>(null);
  readonly isRunning = new Signal(false);
  /** The scene is of a run of the files as they were before an edit. */
  readonly isStale = new Signal(false);
  readonly speed = new Signal<Speed>(1);
  readonly showsHazards = new Signal(false);
  /** Flat out, the pins are traced only while somebody looks at them. */
  wantsTraces = false;
  /** The line whose last word is still being typed. Its errors wait until the person goes on. */
  readonly typedLine = new Signal<Place | null>(null);
  onEdit = () => {};

  readonly #python: Python;
  readonly #desk: Desk;
  #checked: { work: Contents; report: Promise<Report> } | null = null;
  #powered: Contents | null = null; // what the board was given
  #commands: Promise<unknown> = Promise.resolve();
  #turn = 0; // a move goes on for as long as this stays the same
  #moves = 0; // how many are under way, or waiting their turn
  #goal: Goal | null = null;
  #sought = 0;
  /** What was turned on this circuit. Run finds the knobs as they were left; Reset does not. */
  readonly #knobs = new Map<string, [part: number, method: string, value: number]>();

  constructor(python: Python, desk: Desk) {
    this.#python = python;
    this.#desk = desk;
    python.onRestart = () => {
      this.#checked = this.#powered = null;
      this.pause();
      tell("Python stopped answering, so it was started again. Your work is as you left it.");
    };
    this.report.watch((report) => {
      setTimeout(() => void this.#advise(report).catch(tellError), TYPING_MS);
    });
    let [timer, opened, last] = [0, -1, desk.work.value];
    desk.work.watch((work) => {
      python.hasDocument = work.files.some((file) => file.encoding === "bytes");
      this.isStale.value = this.#powered !== null && !isSame(this.#powered, work);
      if (opened !== desk.opened) {
        this.report.value = null;
        this.advice.value = [];
        void this.#restart();
      } else if (work.files !== last.files || work.target !== last.target) {
        clearTimeout(timer);
        timer = setTimeout(() => void this.#followEdit().catch(tellError), TYPING_MS);
      } else if (work.breakpoints !== last.breakpoints && this.#isCurrent) {
        python.ask("set_breakpoints", work.breakpoints).catch(tellError);
      }
      [opened, last] = [desk.opened, work];
    });
  }

  get #isCurrent(): boolean {
    return this.#powered !== null && !this.isStale.value;
  }

  get isStepping(): boolean {
    return this.#goal !== null;
  }

  /** Without those of a line that is being typed. */
  settled(problems: Problem[]): Problem[] {
    const typed = this.typedLine.value;
    return problems.filter(({ file, line }) => file !== typed?.[0] || line !== typed[1]);
  }

  get hasBegun(): boolean {
    const scene = this.scene.value;
    return this.#powered !== null && scene !== null && (scene.steps > 0 || scene.span[1] > 0);
  }

  /** Whatever is asked of Python after this is about the project as it is now. */
  check(): Promise<Report> {
    const { target, files, document } = this.#desk.work.value;
    if (!this.#checked || !isSame(this.#checked.work, { target, files })) {
      const work = { target, files, document };
      this.#checked = { work, report: this.#python.ask("check", work) };
    }
    const { work, report } = this.#checked;
    return report.then((value) => {
      if (isSame(work, this.#desk.work.value)) this.report.value = value;
      return value;
    });
  }

  run(goal: Goal | null = null): void {
    if (!goal && this.isRunning.value && !this.#goal && !this.isStale.value) return;
    // Steps that come quickly wait for each other. Anything else takes over.
    if (!(goal && this.#goal) || this.scene.value?.isWaiting) this.#turn += 1;
    const turn = this.#turn;
    this.#goal = goal;
    this.typedLine.value = null;
    this.isRunning.value = true;
    this.#moves += 1;
    const done = this.#inTurn(async () => {
      const { canRun } = await this.check();
      if (turn !== this.#turn) return;
      if (!canRun) return tell("It cannot run yet: see the problems below the editor.", "error");
      const isOver = Boolean(this.scene.value?.ending);
      if (!this.#isCurrent || (isOver && !goal)) await this.#powerUp();
      else if (isOver) return;
      await this.#move(goal, turn);
    });
    void done.then(() => {
      this.#moves -= 1;
      if (this.#moves === 0) this.isRunning.value = false;
    });
  }

  pause(): void {
    this.#turn += 1;
    this.isRunning.value = false;
  }

  back(): void {
    if (!this.#goal || this.scene.value?.isWaiting) this.pause();
    void this.#inTurn(() => this.act("back"));
  }

  seek(seconds: number): void {
    this.pause();
    this.#sought = seconds;
    this.#seekLatest();
  }

  readonly #seekLatest = oneAtATime(() => this.#inTurn(() => this.act("seek", this.#sought)));

  reset(): void {
    this.#python.restartIfStuck();
    void this.#restart();
  }

  /** As the reset button of a real board: the program runs again, and finds what it wrote. */
  async restartKeepingEeprom(): Promise<void> {
    this.pause();
    await this.#inTurn(() => this.#powerUp(this.#isCurrent));
    this.run();
  }

  /** Something that a person does to the board, such as a press. */
  async act<Request extends Giving<Scene>>(
    request: Request,
    ...values: Parameters<Requests[Request]>
  ): Promise<void> {
    if (!this.#powered) return;
    await this.#python.ask(request, ...values).then((scene) => this.#show(scene), tellError);
  }

  turnKnob(part: number, method: string, value: number): Promise<void> {
    this.#knobs.set(`${part} ${method}`, [part, method, value]);
    return this.act("operate", part, method, [value], "once");
  }

  hasTurnedKnobOf(part: number): boolean {
    return [...this.#knobs.values()].some(([number]) => number === part);
  }

  /** A change to the circuit or the arena. The run begins again, since it would have differed. */
  async edit<Request extends Giving<Edit>>(
    request: Request,
    ...values: Parameters<Requests[Request]>
  ): Promise<void> {
    const { opened } = this.#desk;
    await this.check();
    const { target, texts, remark }: Edit = await this.#python.ask(request, ...values);
    if (opened !== this.#desk.opened) return;
    const wasRunning = this.isRunning.value && !this.#goal;
    this.#desk.edit(EDITS[request], { files: this.#desk.filesWith(texts), target });
    if (remark) tell(`${sentence(remark)}.`);
    this.onEdit();
    await this.#restart();
    if (wasRunning) this.run();
  }

  #restart(): Promise<unknown> {
    this.pause();
    this.#knobs.clear();
    return this.#inTurn(() => this.#powerUp());
  }

  /** A board that has not begun follows the typing. One that has is left to be looked at. */
  async #followEdit(): Promise<void> {
    const { canRun } = await this.check();
    await this.#inTurn(async () => {
      if (canRun && !this.hasBegun && !this.#isCurrent) await this.#powerUp();
    });
  }

  async #advise(report: Report | null): Promise<void> {
    if (!report || report !== this.report.value) return;
    const advice = await this.#python.ask("advice");
    if (report === this.report.value) this.advice.value = advice;
  }

  #inTurn(command: () => Promise<unknown>): Promise<unknown> {
    this.#commands = this.#commands.then(command).catch(tellError);
    return this.#commands;
  }

  async #powerUp(keepsEeprom = false): Promise<void> {
    const work = this.#desk.work.value;
    const [, { layout, scene }] = await Promise.all([
      this.check(),
      this.#python.ask("reset", this.showsHazards.value, keepsEeprom),
      this.#python.ask("set_breakpoints", work.breakpoints),
    ]);
    this.#powered = work;
    this.isStale.value = !isSame(work, this.#desk.work.value);
    const partsOf = (each: Layout | null) => JSON.stringify(each?.parts);
    if (partsOf(layout) !== partsOf(this.layout.value)) this.#knobs.clear();
    this.scene.value = null;
    this.layout.value = layout;
    this.#show(scene);
    for (const knob of [...this.#knobs.values()]) await this.turnKnob(...knob);
  }

  async #move(goal: Goal | null, turn: number): Promise<void> {
    const pace = new Pace();
    let aim: Goal | null | undefined;
    let scene = this.scene.value;
    while (turn === this.#turn && scene) {
      const chosen = this.speed.value;
      const wanted = goal ?? (chosen === "lines" ? "step" : null);
      if (wanted !== aim) {
        aim = wanted;
        scene = this.#show(await this.#python.ask("aim", aim));
        if (scene.hasStopped) return;
      }
      const speed = typeof chosen === "number" && !goal ? chosen : scene.isWaiting ? 1 : null;
      const [due, before] = [pace.due(speed ?? 1), scene.seconds];
      const traces = chosen !== "flat out" || goal !== null || this.wantsTraces;
      const frame = speed === null ? null : nextFrame();
      scene = this.#show(await this.#python.ask("advance", speed && due, traces));
      pace.ran(scene.seconds - before, speed ?? 1);
      if (!scene.hasStopped) await frame;
      else if (goal || !aim || scene.ending || scene.isAtBreakpoint) return;
      else await sleep(LINE_MS);
    }
  }

  #show(scene: Scene): Scene {
    this.scene.value = scene;
    return scene;
  }
}
