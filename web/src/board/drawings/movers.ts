// What moves or sounds: servos, steppers, speakers and the robot.

import { robotShape } from "../../arena/robot";
import { set, svg } from "../../dom";
import { duration, rounded } from "../../text";
import { box, type Draw, disc, METAL, number, PLASTIC, picture, stroke } from "./drawing";

export const servo: Draw = () => {
  const spokes = stroke("M0-22V22M-22 0H22", "#e9edf1", 3);
  const wheel = svg("g", { class: "wheel" }, disc(0, 0, 26, PLASTIC, METAL), spokes);
  const holes = [-12, -18, -24].map((y) => disc(0, y, 1.3, "#6b7480"));
  const d = "M-8 0L-4-26a4 4 0 0 1 8 0L8 0A8 8 0 0 1-8 0z";
  const arm = svg("path", { d, fill: "#f5f6f8", stroke: "#8d96a1" });
  const horn = svg("g", { class: "turns" }, arm, ...holes, disc(0, 0, 3, METAL, "#6b7480"));
  const element = picture(
    112,
    box(6, 34, 100, 18, 4, "#1d4f9c"),
    disc(12, 43, 2.5, "#0e2a57"),
    disc(100, 43, 2.5, "#0e2a57"),
    box(18, 24, 76, 38, 5, "#2f6fd0"),
    disc(42, 43, 16, "#2359ad"),
    box(66, 36, 22, 14, 2, "#ffffff30"),
    svg("g", { transform: "translate(42 43)" }, horn, wheel),
  );
  let [turned, pulses] = [0, 0];
  return {
    element,
    show(state) {
      const angle = number(state, "angle");
      horn.style.transform = `rotate(${90 - angle}deg)`;
      const [isWheel, speed] = [number(state, "continuous") === 1, number(state, "speed")];
      set(wheel, { display: isWheel ? null : "none" });
      set(horn, { display: isWheel ? "none" : null });
      if (!state.pulses) return "no pulses yet";
      if (isWheel) {
        // A pulse comes every 20 ms, in which a wheel at full speed turns 6 degrees.
        turned -= 6 * speed * (number(state, "pulses") - pulses);
        pulses = number(state, "pulses");
        set(wheel, { transform: `rotate(${turned % 360})` });
        const way = speed > 0 ? "anticlockwise" : "clockwise";
        return speed ? `${way}, ${Math.round(100 * Math.abs(speed))}%` : "still";
      }
      return `${Math.round(angle)}° · ${duration(Number(number(state, "width").toPrecision(3)))}`;
    },
  };
};

export const stepper: Draw = () => {
  const shaft = svg("g", {}, stroke("M0 0V-20", "#e5484d", 4), disc(0, 0, 6, "#e9edf1", "#6b7480"));
  const screws = [22, 74].flatMap((x) => [11, 61].map((y) => disc(x, y, 3, "#59616c")));
  return {
    element: picture(
      96,
      box(15, 4, 66, 64, 9, METAL),
      ...screws,
      disc(48, 36, 25, "#8d96a1"),
      shaft,
    ),
    show(state) {
      set(shaft, { transform: `translate(48 36) rotate(${number(state, "angle")})` });
      return `${rounded(number(state, "angle"))}° · position ${state.position}`;
    },
  };
};

export const piezo: Draw = () => {
  const waves = stroke(
    "M80 26a16 16 0 0 1 0 20M87 20a26 26 0 0 1 0 32M24 26a16 16 0 0 0 0 20M17 20a26 26 0 0 0 0 32",
    "#d9a62e",
    2.5,
  );
  const body = [
    disc(52, 36, 24, PLASTIC, "#59616c"),
    disc(52, 36, 18, "#31363f"),
    disc(52, 36, 4.5, "#0b0c0e"),
  ];
  return {
    element: picture(104, ...body, waves),
    show(state, pins) {
      const tone = pins.find((pin) => pin.pin === state.pins[0] && pin.doing.endsWith("Hz"));
      set(waves, { opacity: tone ? 1 : 0 });
      return tone?.doing ?? "silent";
    },
  };
};

export const boebot: Draw = () => {
  const robot = svg("g", {}, robotShape());
  return {
    element: picture(130, robot),
    show(state) {
      const turn = -number(state, "heading");
      set(robot, { transform: `translate(65 36) rotate(${turn}) scale(3.6) translate(1.5)` });
      return `drove ${Math.round(number(state, "distance"))} cm`;
    },
  };
};
