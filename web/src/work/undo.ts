// Undo and redo for all but typing, which the editor undoes itself.

import { Signal } from "../signal";

export interface Step {
  /** What was done: "removing p.csv". */
  label: string;
  /** It stays when another project is opened. */
  outlastsProject?: boolean;
  /** Takes it back, and gives the step that does it again. */
  revert(): Step;
}

export class Steps {
  readonly done = new Signal<Step[]>([]);
  readonly undone = new Signal<Step[]>([]);

  add(step: Step): void {
    this.undone.value = [];
    this.done.value = [...this.done.value, step];
  }

  /** Gives the label of the step, if there was one. */
  undo(): string | undefined {
    return move(this.done, this.undone);
  }

  redo(): string | undefined {
    return move(this.undone, this.done);
  }

  leaveProject(): void {
    this.undone.value = [];
    this.done.value = this.done.value.filter((step) => step.outlastsProject);
  }
}

function move(from: Signal<Step[]>, to: Signal<Step[]>): string | undefined {
  const step = from.value.at(-1);
  if (!step) return undefined;
  to.value = [...to.value, step.revert()];
  from.value = from.value.slice(0, -1);
  return step.label;
}
