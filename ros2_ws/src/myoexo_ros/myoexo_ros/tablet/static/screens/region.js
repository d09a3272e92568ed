// Where the profile was calibrated and where the robot assists, in degrees and for the figure.

import { html, redraw } from "../dom.js";
import { JOINTS, capital, rangeText } from "../words.js";

const OUTSIDE = 0.05; // rad; the arm gives this much at a limit
const UNGUARDED = {
  lifted: "The guard is lifted: the robot also assists where it was not calibrated, and may misread the wearer there.",
  exempt: "A replay is not kept to the calibrated range.",
  unknown: "This profile does not say where it was calibrated. Keep to familiar poses, or calibrate again.",
};

function caution({ guard, region, limb_range, profile, input, joints }, angles) {
  const usesEmg = input !== "force";
  if (usesEmg && !profile) return "";
  if (usesEmg && guard !== "on") return UNGUARDED[guard];
  const isOutside = angles && limb_range.some(([low, high], index) => joints.includes(JOINTS[index]) && (angles[index] < low - OUTSIDE || angles[index] > high + OUTSIDE));
  if (isOutside) return "The arm is outside this range, and will move only towards it.";
  const unknown = usesEmg && JOINTS.find((joint) => !region[joint]);
  return unknown ? `This profile does not say where the ${unknown} was calibrated.` : "";
}

export function region(drawing) {
  const element = html("div", { id: "region" });

  function update(robot, arm) {
    const usesEmg = robot.input !== "force";
    const assisted = (robot.profile || !usesEmg) && robot.limb_range.length > 0 && robot.limb_range;
    const calibrated = JOINTS.map((joint) => robot.region[joint]);
    // The hand then keeps to an arc, which goes along with the joint that has no motor.
    const onArc = (ranges) => ranges && ranges.map((range, index) => (JOINTS[index] === robot.undriven && arm.angles ? Array(2).fill(Number(arm.angles[index].toFixed(2))) : range));
    drawing.outline({ assisted: onArc(assisted), calibrated: onArc(usesEmg && calibrated.every(Boolean) && calibrated) }, arm.lengths);
    const cell = (kind, range, joint) => (kind === "assisted" && joint === robot.undriven ? "no motor" : range ? rangeText(range) : "unknown");
    const row = (kind, label, ranges) =>
      html("tr", {}, html("th", { class: kind }, label), ranges.map((range, index) => html("td", {}, cell(kind, range, JOINTS[index]))));
    redraw(element, [assisted, usesEmg && calibrated, caution(robot, arm.angles)], ([, , warning]) => [
      assisted &&
        html(
          "table",
          {},
          html("tr", {}, html("th"), JOINTS.map((joint) => html("th", {}, capital(joint)))),
          usesEmg && row("calibrated", "Calibrated", calibrated),
          row("assisted", "Robot keeps to", assisted),
        ),
      warning && html("p", { class: "warning" }, warning),
    ]);
  }
  return { element, update };
}
