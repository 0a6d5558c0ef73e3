// The Stamp, with a light for each pin. A click flips an unwired input, or wires any other pin.

import type { Bench } from "../bench";
import { fill, html, set, setText } from "../dom";
import type { Pin } from "../python/requests";
import { pinName } from "../text";
import { showCatalogue } from "./part-form";

const AUXILIARY = 32;

export class Stamp {
  readonly #model = html("b", {}, "BS2");
  readonly #header = html("div", { class: "pins" });
  readonly element = html(
    "div",
    { class: "stamp", role: "group", "aria-label": "Pins" },
    html("div", { class: "processor" }, this.#model),
    this.#header,
  );
  readonly sockets = new Map<number, HTMLButtonElement>();
  readonly #bench: Bench;

  constructor(bench: Bench) {
    this.#bench = bench;
    this.reset("BS2");
  }

  reset(model: string): void {
    setText(this.#model, model);
    this.sockets.clear();
    fill(this.#header);
    this.#addGroup(0);
  }

  #addGroup(first: number): void {
    for (let pin = first; pin < first + 16; pin++) {
      const onclick = () => {
        if (socket.hasAttribute("data-flips")) void this.#bench.runner.act("flip", pin);
        else showCatalogue(this.#bench, pin);
      };
      const parts = [html("small"), " ", html("span", {}, pinName(pin)), html("i")];
      const socket = html(
        "button",
        { type: "button", class: "pin", disabled: true, onclick },
        ...parts,
      );
      this.sockets.set(pin, socket);
      this.#header.append(socket);
    }
  }

  show(pins: Pin[]): void {
    if (!this.sockets.has(AUXILIARY) && pins.some(({ pin }) => pin >= AUXILIARY)) {
      this.#addGroup(AUXILIARY);
    }
    for (const [number, socket] of this.sockets) {
      const pin = pins.find((each) => each.pin === number);
      const canFlip = pin !== undefined && !pin.is_output && !pin.is_wired;
      const state = pin && [
        pin.is_output ? "output" : "input",
        pin.doing || (pin.level ? "high" : "low"),
      ];
      const label = [[pin?.alias, pinName(number)].join(" ").trim(), ...(state ?? ["unused"])]
        .filter(Boolean)
        .join(", ");
      set(socket, {
        disabled: !canFlip && number >= AUXILIARY,
        "data-flips": canFlip,
        "aria-label": label,
        title: `${label}. Click to ${canFlip ? "flip it" : "wire a part to it"}.`,
        "data-role": pin && (pin.is_output ? "output" : "input"),
        "data-level": pin && (pin.doing ? "busy" : pin.level),
      });
      if (socket.firstElementChild) setText(socket.firstElementChild, pin?.alias ?? "");
    }
  }
}
