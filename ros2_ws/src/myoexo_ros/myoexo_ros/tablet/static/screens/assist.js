import { settingControl } from "../controls.js";
import { button, card, html, page, set, setText, show, svg } from "../dom.js";
import { figure } from "../figure.js";
import { JOINTS, SETTINGS, angleText, minutes, resetNotice } from "../words.js";
import { activity } from "./activity.js";
import { assistSetup } from "./assist_setup.js";
import { pushTest } from "./push_test.js";
import { region } from "./region.js";

const TARGET_RADIUS = 40; // mm
const CONTROLS = {
  "admittance.gain": { low: 0, high: 3, step: 0.1, slider: true },
  "admittance.support": { low: 0, high: 1, step: 0.05, slider: true },
  "admittance.damping": { low: 0.5, high: 20, step: 0.5, slider: true },
  "controller.payload": { low: 0, high: 5, step: 0.25 },
};

function tile(label) {
  const [value, detail] = [html("strong"), html("span")];
  return { element: html("div", { class: "tile" }, html("small", {}, label), value, detail), value, detail };
}

function advice({ robot, calibration, was_reset }) {
  if (robot.state === "active") return `Reach for the ring.${robot.emg_gaps ? ` Short gaps in the EMG so far: ${robot.emg_gaps}.` : ""}`;
  if (robot.state !== "holding") return "";
  const usesEmg = robot.input !== "force";
  const blocked = usesEmg && !robot.profile ? "accept a fit in step 4 first" : robot.not_ready;
  if (blocked) return `Not ready: ${blocked}.`;
  const { verdict } = calibration.push_test;
  if (usesEmg && verdict && !["sound", "unclear"].includes(verdict.finding)) return "The push test failed: the arm may move wrongly if you enable it.";
  return resetNotice(was_reset) || "Ready. Assistance fades in when you enable it.";
}

export function assist(app) {
  const drawing = figure("-170 -320 900 1000", "The wearer's arm and the target");
  const target = svg(
    "g",
    { class: "target" },
    svg("circle", { r: TARGET_RADIUS + 22 }),
    svg("path", { d: "M-84 0H-46M46 0H84M0-84V-46M0 46V84" }),
  );
  drawing.element.append(target);
  const tiles = { shoulder: tile("Shoulder"), elbow: tile("Elbow"), reached: tile("Targets reached"), time: tile("Time assisted") };
  const limits = region(drawing);
  const setup = assistSetup(app);
  const readings = html("div", { class: "tiles" }, Object.values(tiles).map((each) => each.element));
  const stage = card("stage", html("div", { class: "view" }, drawing.element, setup.offer, limits.element), readings);
  const gains = Object.entries(CONTROLS).map(([name, range]) => settingControl(app, name, SETTINGS[name].label, range, SETTINGS[name].format));
  const payload = gains.at(-1).element;
  payload.firstChild.append(html("small", {}, "held, or hung on the handle"));
  const [test, muscles] = [pushTest(app), activity()];
  const side = html("div", { class: "side" }, card("gains", gains.map((each) => each.element)), muscles.element);
  const arena = html("div", { class: "arena" }, test.result, stage);
  const note = html("p", { class: "muted" });
  const progress = button("Progress", () => app.go("progress"));
  // Each keeps its place, and Enable is not where "Next" was, so that no double tap starts the arm.
  const [enable, disable] = [button("Enable", () => app.call("enable"), "primary"), button("Disable", () => app.call("disable"), "primary")];

  function update(frame, records) {
    const { robot, arm, settings, calibration } = frame;
    const { running } = calibration.push_test;
    const { isOpen, isOffering } = setup.update(frame, records);
    test.update(frame);
    muscles.update(frame);
    show(test.result, robot.input !== "force");
    for (const part of [arena, side]) show(part, !running && !isOpen);
    for (const part of [drawing.element, readings]) show(part, !isOffering);
    const active = robot.state === "active";
    if (arm.angles) drawing.pose(arm.angles, arm.lengths);
    drawing.light(arm.activity);
    limits.update(robot, arm);
    show(target, active && arm.target);
    if (arm.target) set(target, "transform", `translate(${1000 * arm.target[0]} ${-1000 * arm.target[1]})`);
    JOINTS.forEach((joint, index) => {
      setText(tiles[joint].value, arm.angles ? angleText(arm.angles[index]) : "–");
      setText(tiles[joint].detail, joint in arm.torque ? `${(Math.round(10 * arm.torque[joint]) / 10).toFixed(1).replace("-", "−")} N·m` : "");
    });
    setText(tiles.reached.value, String(arm.reached));
    setText(tiles.reached.detail, `of ${arm.shown}`);
    setText(tiles.time.value, minutes(arm.duration));
    for (const control of gains) control.update(settings);
    // The other inputs refuse one, so it shows only until it is back at 0.
    show(payload, robot.input === "emg" || settings["controller.payload"] > 0);
    setText(note, advice(frame));
    enable.disabled = robot.state !== "holding" || running;
    disable.disabled = !active && robot.state !== "lowering";
    // That screen has no Disable, and saving a file can hide the page, which would stop the arm.
    show(progress, !active && !running && robot.state !== "lowering");
  }
  return { element: page("assist", [arena, side, setup.element, ...test.cues], [note, test.cancel, progress, setup.toggle, enable, disable]), update };
}
