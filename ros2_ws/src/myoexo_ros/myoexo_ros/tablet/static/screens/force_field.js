// The paper's cursor and target: the cursor is wholly inside the ring when the force is within tolerance.

import { set, show, svg } from "../dom.js";

const REACH = 62; // of the 100 from centre to edge, for the target force
const EDGE = 92; // a larger force is drawn here, in its true direction
const CURSOR = 7;
const FOLLOWED_RING = 19; // nothing has to be hit, so it is generous
const LEAST_FOLLOWED = 12; // N at the guide circle
const LABELS = [["Up", 0, -92], ["Down", 0, 93], ["Forward", 79, -26], ["Back", -85, -26]];

export function forceField() {
  const ring = svg("circle", { class: "ring" });
  const held = svg("circle", { class: "held", pathLength: 1, transform: "rotate(-90)" });
  const target = svg("g", {}, ring, held);
  const path = svg("line", { class: "path" });
  const cursor = svg("circle", { class: "cursor", r: CURSOR });
  const element = svg(
    "svg",
    { viewBox: "-100 -100 200 200", class: "field", role: "img", "aria-label": "The force on the handle" },
    svg("circle", { class: "guide", r: REACH }),
    svg("path", { class: "guide", d: "M-84 0H84M0-84V84" }),
    path,
    target,
    LABELS.map(([label, x, y]) => svg("text", { x, y }, label)),
    cursor,
  );

  function draw(goal, force, scale, radius, hold) {
    const place = ([forward, up]) => [forward, -up].map((value) => (value * Math.min(scale, EDGE / Math.hypot(forward, up))).toFixed(1));
    const [[x, y], [cursorX, cursorY]] = [place(goal), place(force)];
    const inside = scale * Math.hypot(force[0] - goal[0], force[1] - goal[1]) <= radius - CURSOR;
    set(target, "transform", `translate(${x} ${y})`);
    set(target, "class", inside ? "inside" : "");
    set(ring, "r", radius);
    set(held, "r", radius + 4);
    set(held, "stroke-dasharray", `${hold.toFixed(2)} 1`);
    set(path, "x2", x);
    set(path, "y2", y);
    cursor.style.transform = `translate(${cursorX}px, ${cursorY}px)`;
  }

  // `hold` is the share of the required stillness that has passed.
  function update(cue, force, hold) {
    const aiming = ["rest", "reach"].includes(cue?.task);
    for (const part of [path, target, cursor]) show(part, aiming);
    if (aiming) draw(cue.target, cue.cursor, REACH / force, (cue.tolerance * REACH) / force + CURSOR, hold);
  }

  // The target circles the centre. The cue is scaled to the wearer, so the view grows to hold it.
  let largest = LEAST_FOLLOWED;
  function follow({ target: asked, cursor: given, neutral }) {
    const [goal, force] = [asked, given].map(([forward, up]) => [forward - neutral[0], up - neutral[1]]);
    largest = Math.max(largest, 0.85 * Math.hypot(...goal));
    draw(goal, force, REACH / largest, FOLLOWED_RING, 0);
  }
  return { element, update, follow };
}
