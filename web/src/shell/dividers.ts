// The gaps between the panes, which can be dragged or moved with the arrow keys.

import { html, set } from "../dom";
import { preference } from "./preferences";

// Each stands at so many percent of the panes' width or height.
const DIVIDERS = [
  { name: "left", label: "Width of the editor", usual: 41, least: 20, most: 58 },
  { name: "right", label: "Width of the terminal", usual: 77, least: 68, most: 86 },
  { name: "top", label: "Height of the board", usual: 62, least: 25, most: 80 },
];

export function addDividers(panes: HTMLElement): void {
  for (const { name, label, usual, least, most } of DIVIDERS) {
    const [place, isFlat] = [preference(name, usual), name === "top"];
    const element = html("div", {
      role: "separator",
      class: `divider ${name}`,
      tabindex: 0,
      "aria-label": label,
      "aria-orientation": isFlat ? "horizontal" : "vertical",
      "aria-valuemin": least,
      "aria-valuemax": most,
    });
    const move = (to: number) => {
      place.value = Math.min(most, Math.max(least, to));
    };
    element.onpointerdown = (event) => element.setPointerCapture(event.pointerId);
    element.onpointermove = ({ pointerId, clientX, clientY }) => {
      const { x, y, width, height } = panes.getBoundingClientRect();
      if (!element.hasPointerCapture(pointerId)) return;
      move(100 * (isFlat ? (clientY - y) / height : (clientX - x) / width));
    };
    element.onkeydown = ({ key }) =>
      move(place.value + ({ ArrowLeft: -2, ArrowUp: -2, ArrowRight: 2, ArrowDown: 2 }[key] ?? 0));
    element.ondblclick = () => move(usual);
    place.watch((value) => {
      panes.style.setProperty(`--${name}`, `${value}%`);
      set(element, { "aria-valuenow": Math.round(value) });
    });
    panes.append(element);
  }
}
