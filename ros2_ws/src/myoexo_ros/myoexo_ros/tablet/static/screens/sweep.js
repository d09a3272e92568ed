// The moving calibration: the therapist confirms its range, and the wearer goes limp and then follows a ring.

import { quickButton } from "../controls.js";
import { bar, button, card, html, page, set, setText, show } from "../dom.js";
import { figure } from "../figure.js";
import { JOINTS, minutes, sentence } from "../words.js";
import { forceField } from "./force_field.js";
import { rangeControl } from "./sweep_range.js";

const NOTICE = 5; // s before the limp part ends, in which the next is announced

function instruction({ activity, phase, remaining, message, sweep }, isUnfinished) {
  if (phase === "confirm") return ["Ready to move?", "The robot will take the arm through this range. Check that the way is clear."];
  if (phase === "move") return ["Go limp", "The robot is moving. Let it carry your arm."];
  if (phase === "carry" && remaining < NOTICE) return ["Stay limp", "Get ready: next you follow a ring."];
  if (phase === "carry") return ["Go limp", "Let your arm hang. The robot carries it; do not help."];
  if (phase === "follow") return ["Follow the ring", "Hold your arm up, and steer the dot with the handle. It need not be exact."];
  if (activity === "recording" && sweep.is_complete) return ["Done", "Relax."];
  if (activity === "recording") return ["Relax completely", "The robot starts to move in a moment."];
  if (sweep.unavailable) return ["✕ The robot cannot do this calibration", sentence(sweep.unavailable)];
  if (isUnfinished) return ["Paused", sentence(message)];
  return ["Check the range", "The robot moves the arm through it for about 100\u00A0s. Narrow it if any part could hurt."];
}

export function sweep(app) {
  const field = forceField();
  const drawing = figure("-220 -310 940 1000", "The arm, and where the robot will take the hand");
  const [title, help] = [html("h1", { class: "cue" }), html("p")];
  const ranges = JOINTS.map((joint) => rangeControl(app, joint));
  const rangeTable = html("fieldset", { class: "ranges" }, ranges.map((each) => each.element));
  const [left, progress] = [html("strong"), bar("")];
  const eased = html("p", { class: "muted" }, "The cue was made gentler to suit the wearer.");
  const clock = html("div", { class: "tally" }, eased, html("div", { class: "time-left" }, left, " left"), progress.element);
  const limit = html("small", {}, "Assistance may later go a little beyond it. Set firm limits in the wearer's range of motion, in step 1.");
  let shownRange = "";
  // The tap on Start or Resume confirms the range on show, once. Any other move waits for a tap of its own.
  let confirmed = null;
  const confirmMove = () => app.call("calibration/next_pose");

  function unconfirmed(service) {
    confirmed = null;
    app.call(`calibration/${service}`);
  }

  async function begin(service) {
    confirmed = { range: shownRange, hasBegun: false };
    if (!(await app.call(`calibration/${service}`))) confirmed = null;
  }

  function passOnConfirmation({ activity, phase }) {
    if (!confirmed) return;
    if (phase === "confirm" && confirmed.range === shownRange) confirmMove();
    confirmed.hasBegun ||= activity === "recording";
    if (phase === "confirm" || (confirmed.hasBegun && activity !== "recording")) confirmed = null;
  }

  // What moves the arm lies in the card and Pause in the footer, so that no double tap starts the robot.
  const start = button("Confirm the range and start", () => begin("record_sweep"), "primary");
  const resume = button("Confirm the range and resume", () => begin("resume"), "primary");
  const move = button("Move the robot", confirmMove, "primary");
  const pause = button("❚❚ Pause", () => unconfirmed("pause"), "primary");
  const again = button("Start afresh", () => unconfirmed("record_sweep"));
  const quick = quickButton(app);
  let posesStep = "contractions";
  const poses = button("Fixed poses instead", () => app.go(posesStep));
  const side = card("side", title, help, rangeTable, limit, start, resume, move, clock);

  function update({ calibration, cue, arm, robot, settings }, records) {
    const { phase, sweep: status } = calibration;
    const running = calibration.activity === "recording";
    const isUnfinished = status.is_session && !status.is_complete;
    const isKnown = JOINTS.every((joint) => status.range[joint]);
    const isAsking = phase === "confirm" && !confirmed;
    shownRange = JSON.stringify(status.range);
    passOnConfirmation(calibration);
    const [heading, text] = instruction(calibration, isUnfinished);
    setText(title, heading);
    setText(help, text);
    set(side, "data-phase", phase);

    const following = phase === "follow" && cue?.task === "follow";
    show(field.element, following);
    show(drawing.element, !following);
    if (following) field.follow(cue);
    if (arm.angles) drawing.pose(arm.angles, arm.lengths);
    drawing.outline({ calibrated: isKnown && JOINTS.map((joint) => status.range[joint]) }, arm.lengths);

    show(rangeTable, !running || isAsking);
    show(limit, !running);
    rangeTable.disabled = running;
    ranges.forEach((each, index) => {
      each.update(status.range, settings);
      show(each.element, robot.joints.includes(JOINTS[index]));
    });
    show(clock, running && !isAsking);
    show(eased, status.is_eased);
    setText(left, minutes(Math.ceil(status.remaining)));
    progress.update(calibration.progress, "");

    show(start, !running && !isUnfinished);
    show(resume, !running && isUnfinished);
    show(again, !running && isUnfinished);
    start.disabled = resume.disabled = again.disabled = !isKnown || robot.state !== "holding";
    show(move, isAsking);
    show(pause, running);
    show(quick, !running && (records.history.length || robot.profile));
    show(poses, !running);
    const unfinishedTargets = records.trials.some((trial) => trial.pose_number && trial.outcome === "pending");
    posesStep = unfinishedTargets ? "targets" : "contractions";
  }
  return { element: page("sweep", [card("stage", field.element, drawing.element), side], [again, quick, poses, pause]), update };
}
