// A line chart that fits its box.

import { fill, html, set, svg } from "../dom";
import type { Series } from "../python/requests";
import { rounded } from "../text";

const MARGIN = { left: 48, right: 14, top: 8, bottom: 22 };
const DOTTED = 40; // a series with no more points than this shows each

/** Round numbers between two limits, about so many of them. */
export function ticks(low: number, high: number, count: number, finest = 0): number[] {
  const rough = (high - low) / Math.max(1, count);
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = Math.max(finest, power * ([1, 2, 5].find((each) => each * power >= rough) ?? 10));
  const first = Math.ceil(low / step);
  return Array.from({ length: Math.floor(high / step) - first + 1 }, (_, n) => (first + n) * step);
}

function limits(values: number[], margin: number): [number, number] {
  const low = values.reduce((one, other) => Math.min(one, other));
  const high = values.reduce((one, other) => Math.max(one, other));
  const room = (high - low) * margin || (high > low ? 0 : 1);
  return [low - room, high + room];
}

export class Chart {
  readonly #legend = html("div", { class: "legend" });
  readonly #picture = svg("svg", { role: "img" });
  readonly #box = html("div", { class: "picture" }, this.#picture);
  readonly element = html("figure", { class: "chart" }, this.#legend, this.#box);
  readonly #across: string;
  #series: Series[] = [];

  constructor(across: string) {
    this.#across = across;
    new ResizeObserver(() => this.#draw()).observe(this.#box);
  }

  show(series: Series[]): void {
    this.#series = series.filter((each) => each.x.length > 0);
    this.element.hidden = this.#series.length === 0;
    const keys = this.#series.map(({ name, y }, at) =>
      html("span", { "data-colour": at % 6 }, `${name} `, html("b", {}, rounded(y.at(-1) ?? 0, 7))),
    );
    fill(this.#legend, ...keys, html("i", {}, `last values; by ${this.#across}`));
    const about = this.#series.map(({ name, y }) => `${name}, ${y.length} points`);
    set(this.#picture, { "aria-label": `Plot of ${about.join("; ")}` });
    this.#draw();
  }

  #draw(): void {
    const { clientWidth: width, clientHeight: height } = this.#box;
    if (!width || !this.#series.length) return;
    const [left, right] = limits(
      this.#series.flatMap((each) => each.x),
      0,
    );
    const [low, high] = limits(
      this.#series.flatMap((each) => each.y),
      0.06,
    );
    const [wide, tall] = [width - MARGIN.left - MARGIN.right, height - MARGIN.top - MARGIN.bottom];
    const x = (value: number) => MARGIN.left + (wide * (value - left)) / (right - left);
    const y = (value: number) => MARGIN.top + (tall * (high - value)) / (high - low);
    const rows = ticks(low, high, Math.max(3, tall / 36)).flatMap((value) => [
      svg("path", { class: "grid", d: `M${MARGIN.left} ${y(value)}h${wide}` }),
      svg("text", { x: MARGIN.left - 6, y: y(value) + 4, "text-anchor": "end" }, rounded(value, 6)),
    ]);
    const columns = ticks(left, right, wide / 70, 1).map((value) =>
      svg("text", { x: x(value), y: height - 6, "text-anchor": "middle" }, rounded(value)),
    );
    const lines = this.#series.map((series, at) => {
      const points = series.x.map(
        (each, n) => `${x(each).toFixed(1)} ${y(series.y[n] ?? 0).toFixed(1)}`,
      );
      return svg(
        "g",
        { "data-colour": at % 6, "data-name": series.name },
        svg("path", { class: "line", d: `M${points.join("L")}` }),
        points.length <= DOTTED &&
          svg("path", { class: "line dots", d: `M${points.join("h0M")}h0` }),
      );
    });
    fill(this.#picture, ...rows, ...columns, ...lines);
  }
}
