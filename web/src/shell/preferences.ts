// Choices about the look of the page, which the browser remembers.

import { Signal } from "../signal";
import { attempt } from "../work/shelf";

export function preference(name: string, usual: number): Signal<number> {
  const key = `bs2lab.preference.${name}`;
  const stored = Number.parseFloat(attempt(() => localStorage.getItem(key)) ?? "");
  const signal = new Signal(Number.isFinite(stored) ? stored : usual);
  signal.watch((value) =>
    attempt(() =>
      value === usual ? localStorage.removeItem(key) : localStorage.setItem(key, String(value)),
    ),
  );
  return signal;
}
