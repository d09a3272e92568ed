// A seated person seen from the right, in millimetres from the shoulder. Forward is to the right.

import { redraw, set, show, svg } from "./dom.js";
import { degrees } from "./words.js";

// Centre and radii of each muscle in the upper arm's frame, for an arm 320 mm long.
const BELLIES = {
  biceps: [36, 195, 25, 72],
  triceps: [-36, 175, 25, 82],
  deltoid_anterior: [36, 28, 27, 56],
  deltoid_posterior: [-36, 22, 27, 56],
};
// Where each pair goes on an arm that hangs with its elbow bent, and where its number stands.
const SITES = {
  deltoid_middle: [0, 62, 190, -130],
  deltoid_anterior: [38, 18, 190, -50],
  pectoralis_clavicular: [84, 10, 270, 10],
  pectoralis_sternal: [90, 95, 190, 80],
  biceps_short: [46, 140, 270, 140],
  biceps: [36, 200, 190, 205],
  brachialis: [6, 255, 270, 245],
  brachioradialis: [75, 302, 190, 440],
  deltoid_posterior: [-38, 14, -190, -90],
  infraspinatus: [-100, 30, -245, -20],
  teres_major: [-92, 100, -190, 50],
  triceps_lateral: [-8, 150, -245, 115],
  triceps: [-40, 178, -190, 178],
  latissimus: [-100, 232, -245, 245],
  triceps_medial: [-36, 268, -190, 315],
  anconeus: [20, 340, -190, 420],
};
const EDGE_POINTS = 16; // along each of a range's four edges
const BODY =
  "M-52-120 L-56-78 C-120-50-135 10-130 110 C-126 240-100 330-112 450 C-124 540-140 600-130 680 L112 680 " +
  "C110 480 84 360 108 200 C126 90 104-20 40-74 L38-120Z";

// Everyday efforts are small, so the square root keeps them visible.
export const visibleShare = (activity) => Math.min(1, Math.sqrt(Math.max(activity, 0)));

// The edge of what the hand covers while shoulder and elbow keep to their ranges.
function handOutline([shoulder, elbow], [upper, lower]) {
  const corners = [[0, 0], [1, 0], [1, 1], [0, 1], [0, 0]].map(([i, j]) => [shoulder[i], elbow[j]]);
  return corners.slice(1).flatMap((to, edge) =>
    Array.from({ length: EDGE_POINTS }, (_, step) => {
      const [raised, bent] = corners[edge].map((from, joint) => from + ((to[joint] - from) * step) / EDGE_POINTS);
      return [Math.sin, Math.cos].map((axis) => Math.round(1000 * (upper * axis(raised) + lower * axis(raised + bent))));
    }),
  );
}

export function figure(viewBox, label) {
  const muscles = Object.fromEntries(
    Object.entries(BELLIES).map(([name, [cx, cy, rx, ry]]) => [name, svg("ellipse", { class: "muscle", cx, cy, rx, ry })]),
  );
  const upperBone = svg("line", { class: "limb", "stroke-width": 112 });
  const lowerBone = svg("line", { class: "limb", "stroke-width": 78 });
  const hand = svg("circle", { class: "hand", r: 38 });
  const upperArm = svg("g", {}, upperBone, Object.values(muscles));
  const forearm = svg("g", {}, lowerBone, hand);
  const [outlines, numbers] = [svg("g"), svg("g")];
  const element = svg(
    "svg",
    { viewBox, role: "img", "aria-label": label, class: "figure" },
    svg("path", { class: "body", d: BODY }),
    svg("circle", { class: "body", cx: 6, cy: -195, r: 98 }),
    svg("path", { class: "body", d: "M92-215 L122-172 L90-160Z" }),
    outlines,
    forearm,
    upperArm,
    numbers,
  );

  function pose([shoulder, elbow], [upper, lower] = [0.32, 0.35]) {
    const [x, y] = [1000 * upper * Math.sin(shoulder), 1000 * upper * Math.cos(shoulder)];
    set(upperBone, "y2", 1000 * upper - 12);
    set(lowerBone, "y2", 1000 * lower - 20);
    set(hand, "cy", 1000 * lower);
    set(upperArm, "transform", `rotate(${-degrees(shoulder).toFixed(1)})`);
    set(forearm, "transform", `translate(${x.toFixed()} ${y.toFixed()}) rotate(${-degrees(shoulder + elbow).toFixed(1)})`);
  }

  function light(activity) {
    for (const [name, muscle] of Object.entries(muscles)) {
      const share = visibleShare(activity[name] ?? 0);
      set(muscle, "fill", `hsl(26 100% ${(92 - 50 * share).toFixed()}%)`);
    }
  }

  // Number the channels whose muscles have a known site.
  function number(names) {
    const sites = names.flatMap((name, index) => (Object.hasOwn(SITES, name) ? [[...SITES[name], index]] : []));
    numbers.replaceChildren(
      ...sites.map(([x1, y1, x2, y2]) => svg("line", { class: "leader", x1, y1, x2, y2 })),
      ...sites.flatMap(([cx, cy, x, y, index]) => [
        ...[-13, 13].map((gap) => svg("circle", { class: "electrode", cx, cy: cy + gap, r: 10 })),
        svg("circle", { class: "number", cx: x, cy: y, r: 36 }),
        svg("text", { class: "number", x, y }, String(index + 1)),
      ]),
    );
  }

  // Draw ranges of [shoulder, elbow], each under its class, and widen the view to hold them.
  function outline(ranges, lengths) {
    redraw(outlines, [ranges, lengths], () => {
      const shapes = Object.entries(ranges).flatMap(([kind, range]) => (range ? [[kind, handOutline(range, lengths)]] : []));
      const [left, top, width, height] = viewBox.split(" ").map(Number);
      const around = shapes.flatMap(([, points]) => points.flatMap(([x, y]) => [[x - 45, y - 45], [x + 45, y + 45]]));
      const [xs, ys] = [0, 1].map((axis) => [[left, top], [left + width, top + height], ...around].map((point) => point[axis]));
      const [x, y] = [Math.min(...xs), Math.min(...ys)];
      set(element, "viewBox", `${x} ${y} ${Math.max(...xs) - x} ${Math.max(...ys) - y}`);
      return shapes.map(([kind, points]) => svg("polygon", { class: `${kind} ${ranges[kind].some(([low, high]) => low === high) ? "arc" : ""}`.trim(), points: points.join(" ") }));
    });
  }

  const arrow = svg("path", { class: "arrow", d: "M55-20H120V-52L190 0 120 52V20H55Z", hidden: "" });
  element.append(arrow);
  // Point from the hand of an arm with the elbow at a right angle.
  function point(way, joint) {
    const direction = { flex: joint === "elbow" ? "up" : "forward", extend: joint === "elbow" ? "down" : "backward" }[way] ?? way;
    show(arrow, direction);
    const turn = { forward: 0, down: 90, backward: 180, up: 270 }[direction] ?? 0;
    set(arrow, "transform", `translate(350 ${direction === "backward" ? 215 : 320}) rotate(${turn})`);
  }

  pose([0, Math.PI / 2]);
  light({});
  return { element, pose, light, number, outline, point };
}
