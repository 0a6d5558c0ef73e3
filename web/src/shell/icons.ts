// The page's icons, each one stroked path on a grid of 20, and buttons that carry them.

import { html, svg } from "../dom";

const PATHS = {
  run: "M6 4l10 6-10 6z",
  pause: "M6.5 4.5v11M13.5 4.5v11",
  step: "M5 4.5l7.5 5.5L5 15.5zM15.5 4.5v11",
  back: "M15 4.5L7.5 10l7.5 5.5zM4.5 4.5v11",
  over: "M3 11a7 7 0 0 1 13.5-1.5M17 5v5h-5M10 15v.1",
  out: "M10 12V3M6 7l4-4 4 4M10 16.5v.1",
  reset: "M4 10a6 6 0 1 0 2-4.5L4 7.5M4 3.5v4h4",
  new: "M10 4v12M4 10h12",
  examples: "M10 5.5C8.5 4.3 6 4 3 4v11c3 0 5.5.3 7 1.5 1.5-1.2 4-1.5 7-1.5V4c-3 0-5.5.3-7 1.5v11",
  open: "M3 15.5v-11h4.5l2 2H17v9z",
  shelf: "M10 6v4l3 2M17 10a7 7 0 1 1-14 0 7 7 0 0 1 14 0",
  save: "M10 3v9M6 8.5l4 4 4-4M4 16.5h12",
  share: "M8.5 11.5l3-3M9 6l1.5-1.5a3.5 3.5 0 0 1 5 5L14 11M11 14l-1.5 1.5a3.5 3.5 0 0 1-5-5L6 9",
  chip: "M6 3h8v14H6zM3 6h3M3 10h3M3 14h3M14 6h3M14 10h3M14 14h3",
  help: "M7.5 7.5a2.6 2.6 0 1 1 3.7 2.3c-.8.4-1.2 1-1.2 2M10 15v.1",
  close: "M5.5 5.5l9 9M14.5 5.5l-9 9",
  edit: "M4 16l.8-3.5L13.5 4l2.7 2.7-8.7 8.5z",
  copy: "M7 7h9v9H7zM4 13V4h9",
  undo: "M7.5 4.5L4 8l3.5 3.5M4 8h8a4 4 0 0 1 0 8H9",
  redo: "M12.5 4.5L16 8l-3.5 3.5M16 8H8a4 4 0 0 0 0 8h3",
  wrap: "M3 5h14M3 10h11a2.5 2.5 0 0 1 0 5h-4M12 13l-2 2 2 2M3 15h3",
  smaller: "M3 15l4-10 4 10M4.5 12h5M13 8h4",
  larger: "M2.5 16L7 4l4.5 12M4.3 12h5.4M13 7h5M15.5 4.5v5",
  sound: "M3 8v4h3l4 3.5v-11L6 8zM13 7.5a3.5 3.5 0 0 1 0 5M15 5a7 7 0 0 1 0 10",
  enlarge: "M12 4h4v4M8 16H4v-4M16 4l-4.5 4.5M4 16l4.5-4.5",
  move: "M10 3v14M3 10h14M8 5l2-2 2 2M8 15l2 2 2-2M5 8l-2 2 2 2M15 8l2 2-2 2",
  wall: "M3 5h14v10H3zM3 10h14M10 5v5M6.5 10v5M13.5 10v5",
  tape: "M3 15c6 0 3-10 8-10 3 0 2 6 6 6",
  erase: "M8 16l-4.5-4.5L11 4l6 6-6 6zM7 8l6 6M8 16h9",
};
export type Icon = keyof typeof PATHS;

export function icon(name: Icon): SVGElement {
  const attributes = { class: `icon icon-${name}`, viewBox: "0 0 20 20", "aria-hidden": true };
  return svg("svg", attributes, svg("path", { d: PATHS[name] }));
}

export function button(name: Icon | null, label: string, onclick: () => void, title?: string) {
  const attributes = { type: "button", "aria-label": label, title, onclick };
  return html("button", attributes, name && icon(name), html("span", {}, label));
}

export function iconButton(name: Icon, label: string, onclick: () => void) {
  const attributes = { type: "button", class: "quiet square", "aria-label": label, title: label };
  return html("button", { ...attributes, onclick }, icon(name));
}

export function primary(element: HTMLButtonElement): HTMLButtonElement {
  element.classList.add("primary");
  return element;
}
