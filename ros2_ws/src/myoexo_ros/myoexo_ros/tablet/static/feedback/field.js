// The cursor, its target and the muscles' vectors. The targets lie at a radius of 100.

import { redraw, set, show, svg } from "../dom.js";
import { outputLabel } from "./words.js";

const RADIUS = 100;
const EDGE = 148; // a cursor that is farther out stays in sight there
const LONGEST_VECTOR = 82;

function toScreen([x, y], { flip_x, flip_y }, scale = RADIUS) {
  return [(flip_x ? -x : x) * scale, (flip_y ? y : -y) * scale];
}

// The zone that counts, drawn along the x axis.
function zone({ angle_tolerance, radial_tolerance }) {
  const half = (angle_tolerance * Math.PI) / 180;
  const [near, far] = [1 - radial_tolerance, 1 + radial_tolerance].map((share) => share * RADIUS);
  const corner = (radius, side) => `${radius * Math.cos(half)} ${side * radius * Math.sin(half)}`;
  return `M${corner(far, -1)}A${far} ${far} 0 0 1 ${corner(far, 1)}L${corner(near, 1)}A${near} ${near} 0 0 0 ${corner(near, -1)}Z`;
}

function drawVectors([vectors, chosen, settings]) {
  const longest = Math.max(...Object.values(vectors).map((vector) => Math.hypot(...vector)));
  const lines = Object.entries(vectors).flatMap(([muscle, vector]) => {
    const length = Math.hypot(...vector);
    if (!length) return [];
    const [x2, y2] = toScreen(vector, settings, LONGEST_VECTOR / longest);
    const [x, y] = toScreen(vector, settings, LONGEST_VECTOR / longest + 9 / length);
    const kind = muscle === chosen ? "chosen" : "";
    return [svg("line", { class: `vector ${kind}`, x2, y2 }), svg("text", { class: kind, x, y }, muscle)];
  });
  const names = settings.outputs.map((output, axis) => {
    const [x, y] = toScreen(axis ? [0, 1.12] : [1.08, 0], settings);
    const turn = axis ? 0 : 90 * Math.sign(x);
    return svg("text", { transform: `translate(${x} ${y}) rotate(${turn})` }, `+ ${outputLabel(output)}`);
  });
  return [...lines, ...names];
}

export function field() {
  const [centre, target, vectors] = [svg("circle", { class: "centre" }), svg("path", { class: "target" }), svg("g")];
  const cursor = svg("circle", { class: "cursor", r: 3.5 });
  const element = svg(
    "svg",
    { viewBox: "-152 -152 304 304", role: "img", "aria-label": "The cursor and its target" },
    svg("circle", { class: "ring", r: RADIUS }),
    svg("path", { class: "axis", d: `M${-RADIUS} 0H${RADIUS}M0 ${-RADIUS}V${RADIUS}` }),
    vectors,
    centre,
    target,
    cursor,
  );

  // `chosen` is the muscle to stress, or null to hide the vectors.
  function update({ settings, vectors: pulls }, cue, chosen) {
    set(centre, "r", settings.centre_radius * RADIUS);
    show(vectors, chosen !== null);
    if (chosen !== null) redraw(vectors, [pulls, chosen, settings], drawVectors);
    show(target, cue.target);
    if (cue.target) {
      const [x, y] = toScreen(cue.target, settings);
      set(target, "d", zone(settings));
      set(target, "transform", `rotate(${(Math.atan2(y, x) * 180) / Math.PI})`);
      target.classList.toggle("held", cue.held > 0);
    }
    show(cursor, cue.cursor);
    if (cue.cursor) {
      const [x, y] = toScreen(cue.cursor, settings, Math.min(RADIUS, EDGE / Math.hypot(...cue.cursor)));
      set(cursor, "cx", x.toFixed(1));
      set(cursor, "cy", y.toFixed(1));
    }
  }
  return { element, update };
}
