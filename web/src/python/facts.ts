// What the build learnt from Python, so that the page is usable before Python has started.

import type { Contents } from "../work/work";
import type { PartState } from "./requests";

export type Control = { method: string } & (
  | { type: "Push" }
  | { type: "Choice"; keys: string[]; columns: number }
  | { type: "Knob"; state: string; least: number; most: number; step: number }
  | { type: "Switches"; state: string }
);

export interface Setting {
  name: string;
  takes: string;
  meaning: string;
  isRequired: boolean;
  usual: string;
}

export interface Kind {
  kind: string;
  about: string;
  settings: Setting[];
  state: string[];
  controls: Control[];
  /** The state of a new one. */
  sample: PartState;
}

/** Of PBASIC's reference. */
export interface Entry {
  name: string;
  topic: string;
  words: string[];
  syntax: string;
  text: string;
  facts: string[];
  mistake: string;
  example: string;
  flags: string;
  outcome: string;
}

export type Example = Contents & { name: string; about: string };

export interface Facts {
  /** Each reserved word's terminal in the grammar. */
  words: Record<string, string>;
  /** The words that each model does not have, by its name in upper case. */
  lacks: Record<string, string[]>;
  ramBits: number;
  eepromBytes: number;
  kinds: Kind[];
  arenas: string[];
  examples: Example[];
  lessons: Example[];
  reference: Entry[];
}

export async function fetchFacts(): Promise<Facts> {
  const read = async (name: string) => (await fetch(name)).json();
  const [facts, lessons] = await Promise.all(["python/facts.json", "tutorial.json"].map(read));
  return { ...facts, lessons };
}
