// The experimenter's changes to the next block's vectors, as `myoexo alter` makes them.

import { button, html, redraw, set, setText, show } from "../dom.js";

const CHANGES = {
  rotate: { label: "Turn", usual: 0, step: 15, low: -180, high: 180, text: (value) => `${value}°` },
  scale: { label: "Length", usual: 1, step: 0.25, low: 0, high: 10, text: (value) => (value ? `× ${value}` : "removed") },
  noise: { label: "Noise", usual: 0, step: 0.1, low: 0, high: 2, text: (value) => `${Math.round(100 * value)}%` },
};
const UNALTERED = { rotate: {}, scale: {}, noise: {}, remove: [] };
const ECHO_TIME = 1000; // ms for which a tap counts for more than the frames, so that quick taps add up

export function alterationEditor(request) {
  let [alteration, chosen, trustedUntil] = [UNALTERED, "", 0];
  const [title, muscles] = [html("h2"), html("div", { class: "muscles" })];

  function valueOf(key) {
    if (key === "scale" && alteration.remove.includes(chosen)) return 0;
    return Object.hasOwn(alteration[key], chosen) ? alteration[key][chosen] : CHANGES[key].usual;
  }

  async function send(wanted) {
    [alteration, trustedUntil] = [wanted, performance.now() + ECHO_TIME];
    if (!(await request({ do: "alter", alteration }))) trustedUntil = 0;
  }

  function change(key, sign) {
    const { usual, step, low, high } = CHANGES[key];
    const value = Math.min(Math.max(Number((valueOf(key) + sign * step).toFixed(3)), low), high);
    const wanted = structuredClone(alteration);
    const isRemoved = key === "scale" && value === 0;
    if (key === "scale") wanted.remove = wanted.remove.filter((muscle) => muscle !== chosen).concat(isRemoved ? [chosen] : []);
    if (value === usual || isRemoved) delete wanted[key][chosen];
    else wanted[key][chosen] = value;
    send(wanted);
  }

  const numbers = {};
  const rows = Object.entries(CHANGES).map(([key, { label }]) => {
    const [less, more] = [-1, 1].map((sign) => {
      const control = button(sign < 0 ? "−" : "+", () => change(key, sign), "square");
      set(control, "aria-label", `${sign < 0 ? "Less" : "More"} ${label.toLowerCase()}`);
      return control;
    });
    numbers[key] = html("strong");
    return html("div", { class: "change" }, html("span", {}, label), less, numbers[key], more);
  });
  const element = html("div", { id: "alteration" }, title, muscles, rows);

  function muscleButton([name, isAltered]) {
    const control = button(isAltered ? `${name}*` : name, () => (chosen = name));
    set(control, "aria-pressed", name === chosen);
    return control;
  }

  // Returns the chosen muscle.
  function update({ vectors, settings, results }) {
    const names = Object.keys(vectors);
    show(element, names.length);
    if (!names.includes(chosen)) chosen = names[0] ?? "";
    if (performance.now() > trustedUntil) alteration = settings.blocks[results.length] ?? UNALTERED;
    const altered = [...alteration.remove, ...Object.keys(CHANGES).flatMap((key) => Object.keys(alteration[key]))];
    setText(title, `Vectors in block ${results.length + 1}`);
    redraw(muscles, [names.map((name) => [name, altered.includes(name)]), chosen], ([listed]) => listed.map(muscleButton));
    for (const [key, { text }] of Object.entries(CHANGES)) setText(numbers[key], text(valueOf(key)));
    return chosen;
  }
  return { element, update };
}
