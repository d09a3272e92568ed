// A seated person seen from the right, in millimetres from the shoulder. Forward is to the right.

import { set, show, svg } from "./dom.js";
import { degrees } from "./words.js";

// Centre and radii of each muscle in the upper arm's frame, for an arm 320 mm long.
const BELLIES = {
  biceps: [36, 195, 25, 72],
  triceps: [-36, 175, 25, 82],
  deltoid_anterior: [36, 28, 27, 56],
  deltoid_posterior: [-36, 22, 27, 56],
};
const BODY =
  "M-52-120 L-56-78 C-120-50-135 10-130 110 C-126 240-100 330-112 450 C-124 540-140 600-130 680 L112 680 " +
  "C110 480 84 360 108 200 C126 90 104-20 40-74 L38-120Z";

export function figure(viewBox, label) {
  const muscles = Object.fromEntries(
    Object.entries(BELLIES).map(([name, [cx, cy, rx, ry]]) => [name, svg("ellipse", { class: "muscle", cx, cy, rx, ry })]),
  );
  const upperBone = svg("line", { class: "limb", "stroke-width": 112 });
  const lowerBone = svg("line", { class: "limb", "stroke-width": 78 });
  const hand = svg("circle", { class: "hand", r: 38 });
  const upperArm = svg("g", {}, upperBone, Object.values(muscles));
  const forearm = svg("g", {}, lowerBone, hand);
  const element = svg(
    "svg",
    { viewBox, role: "img", "aria-label": label, class: "figure" },
    svg("path", { class: "body", d: BODY }),
    svg("circle", { class: "body", cx: 6, cy: -195, r: 98 }),
    svg("path", { class: "body", d: "M92-215 L122-172 L90-160Z" }),
    forearm,
    upperArm,
  );

  function pose([shoulder, elbow], [upper, lower] = [0.32, 0.35]) {
    const [x, y] = [1000 * upper * Math.sin(shoulder), 1000 * upper * Math.cos(shoulder)];
    set(upperBone, "y2", 1000 * upper - 12);
    set(lowerBone, "y2", 1000 * lower - 20);
    set(hand, "cy", 1000 * lower);
    set(upperArm, "transform", `rotate(${-degrees(shoulder).toFixed(1)})`);
    set(forearm, "transform", `translate(${x.toFixed()} ${y.toFixed()}) rotate(${-degrees(shoulder + elbow).toFixed(1)})`);
  }

  // Everyday efforts are a tenth of the maximum, so the square root keeps them visible.
  function light(activity) {
    for (const [name, muscle] of Object.entries(muscles)) {
      const share = Math.min(1, 2 * Math.sqrt(Math.max(activity[name] ?? 0, 0)));
      set(muscle, "fill", `hsl(26 100% ${(92 - 50 * share).toFixed()}%)`);
    }
  }

  // Number the muscles, for an arm that hangs straight.
  function number(names) {
    names.forEach((name, index) => {
      const [x, y] = BELLIES[name];
      const side = Math.sign(x) * 150;
      element.append(
        svg("line", { class: "leader", x1: x, y1: y, x2: x + side, y2: y }),
        ...[-15, 15].map((gap) => svg("circle", { class: "electrode", cx: x, cy: y + gap, r: 11 })),
        svg("circle", { class: "number", cx: x + side, cy: y, r: 36 }),
        svg("text", { class: "number", x: x + side, y }, String(index + 1)),
      );
    });
  }

  const arrow = svg("path", { class: "arrow", d: "M55-20H120V-52L190 0 120 52V20H55Z", hidden: "" });
  element.append(arrow);
  // Point from the hand of an arm with the elbow at a right angle.
  function point(direction) {
    show(arrow, direction);
    const turn = { forward: 0, down: 90, backward: 180, up: 270 }[direction] ?? 0;
    set(arrow, "transform", `translate(350 ${direction === "backward" ? 215 : 320}) rotate(${turn})`);
  }

  pose([0, Math.PI / 2]);
  light({});
  return { element, pose, light, number, point };
}
