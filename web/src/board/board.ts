// The Board view: the Stamp, the parts, and the wires between them.

import type { Bench } from "../bench";
import { fill, html, isTyping, set, svg } from "../dom";
import type { Layout, Scene } from "../python/requests";
import { button, iconButton } from "../shell/icons";
import { tellError } from "../shell/notices";
import type { View } from "../shell/tabs";
import { Card } from "./card";
import { showCatalogue } from "./part-form";
import { Sound } from "./sound";
import { Stamp } from "./stamp";

export function boardView(bench: Bench): View {
  const { runner, facts } = bench;
  const stamp = new Stamp(bench);
  const wires = svg("svg", { class: "wires", "aria-hidden": true });
  const parts = html("div", { class: "parts" });
  const sheet = html("div", { class: "sheet" }, wires, stamp.element, parts);
  const keep = button(null, "Keep it", () => void runner.edit("keep_guess").catch(tellError));
  const drop = button(null, "No circuit", () => void runner.edit("drop_guess").catch(tellError));
  const words = "This circuit is guessed from the program. Keep it, and it becomes a rig.";
  const guess = html(
    "div",
    { class: "guess", hidden: true },
    html("b", {}, "Guess"),
    html("span", {}, words),
    drop,
    keep,
  );
  const scroller = html("div", { class: "scrolls", tabindex: 0 }, sheet);
  let opened = -1;
  let cards: Card[] = [];
  let drawn: Layout | null = null;

  const build = (layout: Layout, scene: Scene) => {
    cards = layout.parts.flatMap(({ kind: name, settings }, number) => {
      const [kind, state] = [facts.kinds.find((each) => each.kind === name), scene.parts[number]];
      return kind && state ? [new Card(bench, number, kind, settings, state)] : [];
    });
    // In the order of their pins, so that few wires cross.
    const ordered = cards.toSorted((one, other) => middle(one) - middle(other));
    for (const [at, card] of pushes().entries()) card.showKey(String(at + 1));
    const none = html("p", { class: "empty" }, "Nothing is wired to the pins.");
    fill(parts, ...ordered.map((card) => card.element), !cards.length && none);
    if (opened !== bench.desk.opened) scroller.scrollTo(0, 0);
    opened = bench.desk.opened;
    stamp.reset(layout.model);
    guess.hidden = !layout.isGuess;
  };
  const pushes = () => cards.filter((card) => card.hold).slice(0, 9);
  const rewire = () => fill(wires, ...cards.flatMap((card) => wiresOf(card, stamp, sheet)));

  runner.scene.watch((scene) => {
    const layout = runner.layout.value;
    if (!scene || !layout) return;
    const isNew = layout !== drawn;
    if (isNew) build(layout, scene);
    drawn = layout;
    stamp.show(scene.pins);
    for (const [at, state] of scene.parts.entries()) cards[at]?.show(state, scene.pins);
    if (isNew) rewire();
  });
  new ResizeObserver(rewire).observe(parts);

  const onKey = (isDown: boolean) => (event: KeyboardEvent) => {
    const isElsewhere = isTyping(event.target) || event.ctrlKey || event.metaKey || event.altKey;
    if (/^[1-9]$/.test(event.key) && !(isDown && isElsewhere)) {
      pushes()[Number(event.key) - 1]?.hold?.(isDown);
    }
  };
  addEventListener("keydown", onKey(true));
  addEventListener("keyup", onKey(false));
  addEventListener("blur", () => {
    for (const card of cards) card.hold?.(false);
  });

  const sound = new Sound(runner);
  const mute = iconButton("sound", "Sound", () => {
    sound.isOn = !sound.isOn;
    sound.hush();
    set(mute, { "aria-pressed": sound.isOn });
  });
  set(mute, { "aria-pressed": true });
  return {
    name: "Board",
    element: html("div", { class: "board" }, scroller, guess),
    tools: [button("new", "Add part", () => showCatalogue(bench)), mute],
  };
}

function middle({ pins }: Card): number {
  return pins.reduce((sum, pin) => sum + pin, 0) / pins.length;
}

function wiresOf(card: Card, stamp: Stamp, sheet: HTMLElement): SVGElement[] {
  const origin = sheet.getBoundingClientRect();
  const end = card.element.getBoundingClientRect();
  return card.pins
    .toSorted((one, other) => one - other)
    .flatMap((pin, at, all) => {
      const start = stamp.sockets.get(pin)?.getBoundingClientRect();
      if (!start?.width) return [];
      const spread = Math.min(10, (end.width - 24) / all.length) * (at - (all.length - 1) / 2);
      const [x, y] = [start.x + start.width / 2 - origin.x, start.bottom - origin.y];
      const [toX, toY] = [end.x + end.width / 2 + spread - origin.x, end.y - origin.y];
      const d = `M${x} ${y}v6C${x} ${y + 34} ${toX} ${toY - 28} ${toX} ${toY}`;
      return [svg("path", { d, "data-colour": card.element.dataset.colour })];
    });
}
