// The Debug Terminal, and above it a terminal for each other pin that SEROUT uses.

import type { Bench } from "../bench";
import { fill, html, set } from "../dom";
import type { View } from "../shell/tabs";
import { Screen } from "./screen";
import { keyField } from "./typing";

export function terminalView({ runner }: Bench): View {
  const screen = new Screen();
  const chooser = html("select", { "aria-label": "Where typing goes" });
  const field = keyField(
    (text) => void runner.act("type", text, chooser.value ? Number(chooser.value) : null),
  );
  const others = html("div", { class: "pin-terminals" });
  const screens = new Map<string, Screen>();
  const screenOf = (pin: string) => {
    const known = screens.get(pin) ?? new Screen();
    const title = `Sent on ${pin}`;
    if (!screens.has(pin)) {
      others.append(html("section", { "aria-label": title }, html("b", {}, title), known.element));
    }
    screens.set(pin, known);
    return known;
  };
  // Whoever clicks the text and types means to talk to the Stamp.
  screen.element.onkeydown = (event) => {
    if (event.key.length === 1 && !event.ctrlKey && !event.metaKey) field.focus();
  };
  runner.layout.watch((layout) => {
    const inputs = layout?.inputs ?? [];
    [field.hidden, chooser.hidden] = [inputs.length < 1, inputs.length < 2];
    const options = inputs.map(({ pin, name }) => html("option", { value: pin }, `To ${name}`));
    fill(chooser, html("option", { value: "" }, "To the pin that waits"), ...options);
    screens.clear();
    fill(others);
  });
  runner.scene.watch((scene) => {
    if (scene?.terminal) screen.apply(scene.terminal);
    for (const [pin, changes] of Object.entries(scene?.pinTerminals ?? {})) {
      if (changes) screenOf(pin).apply(changes);
    }
    const isNewlyAwaited = scene?.isWaiting && !field.hasAttribute("data-awaited");
    if (isNewlyAwaited && document.activeElement?.ariaLabel === "Run") field.focus();
    set(field, { "data-awaited": Boolean(scene?.isWaiting) });
  });
  const attributes = { class: "terminal", "aria-label": "Debug Terminal" };
  const debug = html("section", attributes, screen.element, field);
  return { name: "Terminal", element: html("div", {}, others, debug), tools: [chooser] };
}
