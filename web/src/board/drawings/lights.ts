// LEDs, and seven-segment digits.

import { fill, set, svg } from "../../dom";
import { box, type Draw, disc, list, number, picture, stroke } from "./drawing";

function lamp() {
  const halo = disc(48, 28, 20, "none");
  halo.style.filter = "blur(7px)";
  const d = "M35 44V26a13 13 0 0 1 26 0v18h3v5H32v-5z";
  const [body, light] = [svg("path", { d }), svg("path", { d })];
  const core = svg("ellipse", { cx: 48, cy: 30, rx: 6, ry: 9, fill: "#fff" });
  core.style.filter = "blur(3px)";
  const shine = stroke("M40 36V27a8 8 0 0 1 4-7", "#ffffff70", 2.5);
  const element = picture(96, halo, stroke("M42 49v20M54 49v16"), body, light, core, shine);
  const glow = (dark: string, bright: string, share: number) => {
    const seen = Math.sqrt(Math.max(0, share)).toFixed(2); // as an eye judges it
    set(body, { fill: dark });
    for (const each of [halo, light]) set(each, { fill: bright, opacity: seen });
    set(core, { opacity: Number(seen) * 0.8 });
  };
  return { element, glow };
}

// Each when dark, and when lit.
const COLOURS: Record<string, [string, string]> = {
  red: ["#7d2a2e", "#ff3b30"],
  green: ["#1f5c38", "#22d45e"],
  yellow: ["#85701c", "#ffd60a"],
  orange: ["#8a4d18", "#ff9f0a"],
  blue: ["#23427d", "#3d8bff"],
  white: ["#8d96a1", "#fffbe6"],
};

/** From a pin's name, such as GreenLED or led_blue. */
function colourIn(name: string): string | undefined {
  const word = name.match(/green|grn|yel|amber|orange|blu|white/i)?.[0].toLowerCase() ?? "red";
  return Object.keys(COLOURS).find((it) =>
    it.startsWith({ grn: "green", amber: "orange" }[word] ?? word),
  );
}

export const led: Draw = () => {
  const { element, glow } = lamp();
  return {
    element,
    show(state, pins) {
      const share = number(state, "glow");
      const name = pins.find(({ pin }) => pin === state.pins[0])?.alias ?? "";
      const colour = String(state.colour ?? colourIn(name)).toLowerCase();
      set(element, { "data-led": colour });
      glow(...(COLOURS[colour] ?? ["", ""]), share);
      return share > 0.02 && share < 0.98 ? "flashing" : state.lit ? "on" : "off";
    },
  };
};

export const bicolourLed: Draw = () => {
  const { element, glow } = lamp();
  return {
    element,
    show({ colour }) {
      glow("#a9b0b8", colour === "red" ? "#ff3b30" : "#22d45e", colour === "off" ? 0 : 1);
      return String(colour);
    },
  };
};

const SEGMENTS = {
  a: "M11 12h16",
  b: "M30 16v16",
  c: "M30 40v16",
  d: "M11 60h16",
  e: "M8 40v16",
  f: "M8 16v16",
  g: "M11 36h16",
  ".": "M37 60h.1",
};

export const sevenSegment: Draw = () => {
  const element = picture(48);
  let drawn = "";
  return {
    element,
    show(state) {
      const digits = list<string>(state, "segments");
      if (drawn !== JSON.stringify(digits)) {
        drawn = JSON.stringify(digits);
        const width = 42 * digits.length + 8;
        const digit = (lit: string, at: number) =>
          svg(
            "g",
            { transform: `translate(${42 * at + 7}) skewX(-5)` },
            ...Object.entries(SEGMENTS).map(([name, d]) =>
              stroke(d, lit.includes(name) ? "#ff453a" : "#33292b", 5),
            ),
          );
        set(element, { width, viewBox: `0 0 ${width} 72` });
        fill(element, box(0, 2, width, 68, 5, "#17181c"), ...digits.map(digit));
      }
      return String(state.text).trim() ? `shows ${state.text}` : "dark";
    },
  };
};
