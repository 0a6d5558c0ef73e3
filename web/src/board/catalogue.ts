// The kinds of part, as pictures with plain names.

import { html } from "../dom";
import type { Kind } from "../python/facts";
import { sentence } from "../text";
import { drawingOf } from "./drawings";

// These come first. Any other kind goes by its own description.
const NAMES: Record<string, string> = {
  led: "LED",
  button: "Push button",
  piezo: "Speaker",
  servo: "Servo motor",
  rc: "Knob or light sensor",
  "7seg": "Seven-segment display",
  "serial-lcd": "Serial LCD",
  ping: "PING))) distance sensor",
  "hc-sr04": "Two-pin distance sensor",
  "ir-pair": "Infrared object detector",
  qti: "Line sensor",
  boebot: "Boe-Bot robot",
};

export function plainName({ kind, about }: Kind): string {
  return NAMES[kind] ?? sentence(`${about.replace(/^An? /, "").split(", ")[0]} `).trim();
}

export function catalogue(kinds: Kind[], choose: (kind: Kind) => void): HTMLElement {
  const order = Object.keys(NAMES);
  const rank = ({ kind }: Kind) => (order.includes(kind) ? order.indexOf(kind) : order.length);
  const tile = (kind: Kind) => {
    const drawing = drawingOf(kind.kind)(kind.sample, kind);
    drawing.show({ ...kind.sample, glow: 1 }, []);
    return html(
      "button",
      { type: "button", class: "tile", title: kind.about, onclick: () => choose(kind) },
      html("div", { class: "face", "aria-hidden": true }, drawing.element),
      html("b", {}, plainName(kind)),
      " ",
      html("span", {}, kind.kind),
    );
  };
  return html(
    "div",
    { class: "catalogue" },
    ...kinds.toSorted((a, b) => rank(a) - rank(b)).map(tile),
  );
}
