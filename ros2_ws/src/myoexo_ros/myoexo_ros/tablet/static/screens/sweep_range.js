// One joint's range in the moving calibration. It shows what the robot will cover, not what was asked for.

import { button, html, set, setText } from "../dom.js";
import { angleText, capital, degrees } from "../words.js";

const STEP = 5; // degrees
const NARROWEST = 20; // degrees

export function rangeControl(app, joint) {
  const name = `protocol.sweep_${joint}`;
  let [covered, asked] = [[0, 0], [0, 0]]; // degrees

  const stepped = (end, sign) => (Math.round(covered[end] / STEP) + sign) * STEP;
  function change(end, sign) {
    const value = asked.map((angle, index) => ((index === end ? stepped(end, sign) : angle) * Math.PI) / 180);
    app.request({ do: "set", name, value });
  }

  const ends = ["lowest", "highest"].map((word, end) => {
    const number = html("strong");
    const [less, more] = [-1, 1].map((sign) => button(sign < 0 ? "−" : "+", () => change(end, sign), "square"));
    set(less, "aria-label", `Lower the ${word} ${joint} angle`);
    set(more, "aria-label", `Raise the ${word} ${joint} angle`);
    const [inward, outward] = end ? [less, more] : [more, less];
    return { element: html("div", { class: "end" }, less, number, more), number, inward, outward };
  });

  function update(ranges, settings) {
    // Where there can be no calibration the setting itself shows, so that it can be mended.
    const shown = ranges[joint] ?? settings[name];
    const known = shown && name in settings;
    if (known) [covered, asked] = [shown.map(degrees), settings[name].map(degrees)];
    ends.forEach(({ number, inward, outward }, end) => {
      setText(number, shown ? angleText(shown[end]) : "–");
      const isAtLimit = Math.abs(asked[end] - covered[end]) > 0.5;
      outward.disabled = !known || isAtLimit;
      inward.disabled = !known || covered[1] - covered[0] < NARROWEST + STEP / 2;
    });
  }
  const element = html("div", { class: "joint-range" }, html("span", {}, capital(joint)), ends[0].element, "to", ends[1].element);
  return { element, update };
}
