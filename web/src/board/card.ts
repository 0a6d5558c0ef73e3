// One part on the board: its drawing, its controls, and its state in words.

import type { Bench } from "../bench";
import { html, setText } from "../dom";
import type { Kind } from "../python/facts";
import type { PartState, Pin, Settings } from "../python/requests";
import { iconButton } from "../shell/icons";
import { pinName } from "../text";
import { type Operate, widget } from "./controls";
import { drawingOf } from "./drawings";
import { showPartForm } from "./part-form";

const MOST_PINS_NAMED = 4;

export class Card {
  readonly element: HTMLElement;
  readonly pins: number[];
  readonly hold: ((isDown: boolean) => void) | undefined;
  readonly show: (state: PartState, pins: Pin[]) => void;

  constructor(bench: Bench, number: number, kind: Kind, settings: Settings, first: PartState) {
    this.pins = first.pins;
    const names = first.pins.map(pinName);
    const place = names.length > MOST_PINS_NAMED ? `${names.length} pins` : names.join(" ");
    const title = `${kind.kind} on ${place}`;
    const drawing = drawingOf(kind.kind)(first, kind);
    const face = html("div", { class: "face" }, drawing.element);
    const steady = steadyReading(kind, settings);
    const operate: Operate = (method, values, how) => {
      const isKnob = kind.controls.some((each) => each.method === method && each.type === "Knob");
      if (!isKnob) return bench.runner.act("operate", number, method, values, how);
      return bench.runner.turnKnob(number, method, Number(values[0]));
    };
    const widgets = kind.controls.map((each) => widget(each, title, drawing.element, operate));
    face.append(...widgets.map((each) => each.element));
    this.hold = widgets.find((each) => each.hold)?.hold;

    const caption = html("div", { class: "caption" });
    const edit = () => showPartForm(bench, kind, settings, number);
    const head = html(
      "div",
      { class: "part-head", title: kind.about },
      html("b", {}, kind.kind),
      html("span", { title: names.join(" ") }, place),
      iconButton("edit", `Edit ${title}`, edit),
    );
    const attributes = {
      class: "part",
      role: "group",
      "aria-label": title,
      "data-colour": number % 6,
    };
    this.element = html("div", attributes, head, face, caption);
    this.show = (told, pins) => {
      const isUnread = steady && !told[steady.name] && !bench.runner.hasTurnedKnobOf(number);
      const state = isUnread ? { ...told, [steady.name]: steady.value } : told;
      setText(caption, drawing.show({ ...settings, ...state }, pins));
      for (const each of widgets) each.show?.(state);
    };
  }

  showKey(key: string): void {
    this.element.append(html("kbd", { title: `Hold ${key} to press it` }, key));
  }
}

/** A sensor's state is its last reading, so until the first one its knob stands at its source. */
function steadyReading({ controls }: Kind, { source }: Settings) {
  const knob = controls.find((control) => control.type === "Knob");
  return knob && Number(source) ? { name: knob.state, value: Number(source) } : null;
}
