// The push test on the Assist screen: its cues while it runs, and its verdict afterwards.

import { button, card, html, set, setText, show } from "../dom.js";
import { ARROWS, sentence } from "../words.js";
import { forceField } from "./force_field.js";

const HARDEST_PUSH = 1.5; // times the protocol's force

function instruction(cue, remaining) {
  if (!remaining) return ["Done", "Relax."];
  if (cue?.task === "rest") return ["Carry your arm", "The first push comes next."];
  if (cue?.task !== "reach") return ["Relax completely", "Let the robot carry your arm."];
  const [forward, up] = cue.direction;
  const way = Math.abs(up) > Math.abs(forward) ? (up > 0 ? "up" : "down") : forward > 0 ? "forward" : "backward";
  return [`${ARROWS[way]} Push ${way}`, "Push the dot towards the ring. It need not be exact."];
}

// The look, the heading and the text.
function summary({ verdict, judged, unavailable, interruption }) {
  if (unavailable) return ["", "No push test", sentence(unavailable)];
  const cutShort = interruption && `The last test gave no verdict: ${interruption}.`;
  if (!verdict) return ["", "Leads not tested", cutShort || "Ten seconds of pushing can show swapped or wrong leads."];
  const [look, heading] = { sound: ["good", "✓ Passed"], unclear: ["fair", "? Unclear"] }[verdict.finding] ?? ["bad", "✕ Failed"];
  const time = new Date(1000 * judged).toLocaleTimeString(undefined, { timeStyle: "short" });
  return [look, `${heading}${verdict.unchecked.length ? " in part" : ""} at ${time}`, `${sentence(verdict.message)} ${cutShort}`];
}

export function pushTest(app) {
  const field = forceField();
  const [title, help, left] = [html("h1", { class: "cue" }), html("p"), html("div", { class: "countdown" })];
  const cancel = button("Cancel the test", () => app.call("calibration/cancel"));
  const cues = [card("stage pushing", field.element), card("side pushing", title, help, left)];
  const [heading, text] = [html("strong"), html("span")];
  const start = button("Push test", () => app.call("calibration/push_test"));
  // The button is on the left, since Reset lies over this card's right end.
  const result = html("div", { id: "push-test", role: "status" }, start, html("div", {}, heading, text));

  function update({ robot, calibration, cue, settings }) {
    const test = calibration.push_test;
    for (const each of [...cues, cancel]) show(each, test.running);
    if (test.running) {
      const [order, detail] = instruction(cue, test.remaining);
      setText(title, order);
      setText(help, detail);
      setText(left, String(Math.ceil(test.remaining)));
      field.update(cue, HARDEST_PUSH * (settings["protocol.force"] ?? 15), 0);
    }
    const [look, verdict, explanation] = summary(test);
    set(result, "class", `card ${look}`);
    setText(heading, verdict);
    setText(text, explanation);
    start.disabled = robot.state !== "holding" || Boolean(test.unavailable) || !calibration.heard;
  }
  return { cues, cancel, result, update };
}
