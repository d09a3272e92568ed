import { button, html } from "../dom.js";
import { capital, degrees } from "../words.js";

const JOINTS = { shoulder: "0° hangs down; forward is more", elbow: "0° is straight; bent is more" };
const CAUTIOUS = { shoulder: [-20, 90], elbow: [10, 120] }; // degrees, until the therapist says otherwise

const field = (label, input) => html("label", {}, html("span", {}, label), input);
const numberInput = (value, min, max) => html("input", { type: "number", step: "any", required: "", value, min, max });
const rounded = (value) => Math.round(value * 10) / 10;

// Adds a wearer if `record` is null. The form shows centimetres and degrees; the store holds SI units.
export function wearerForm(app, record, robotDegrees, close) {
  const name = html("input", { value: record?.name ?? "", required: "", maxlength: 40, autocomplete: "off" });
  name.readOnly = record !== null;
  const mass = numberInput(record?.mass ?? "", 15, 250);
  const upperArm = numberInput(record ? rounded(record.upper_arm * 100) : "", 15, 50);
  const forearm = numberInput(record ? rounded(record.forearm * 100) : "", 20, 65);
  const ranges = Object.keys(JOINTS).map((joint) => {
    const [lowest, highest] = robotDegrees[joint].map(Math.round);
    const own = record?.range_of_motion[joint]?.map((angle) => rounded(degrees(angle))) ?? CAUTIOUS[joint];
    return [joint, own.map((angle) => numberInput(Math.min(Math.max(angle, lowest), highest), lowest, highest))];
  });

  async function submit(event) {
    event.preventDefault();
    const radians = (input) => (input.valueAsNumber * Math.PI) / 180;
    const wearer = {
      name: name.value,
      mass: mass.valueAsNumber,
      upper_arm: upperArm.valueAsNumber / 100,
      forearm: forearm.valueAsNumber / 100,
      range_of_motion: Object.fromEntries(ranges.map(([joint, inputs]) => [joint, inputs.map(radians)])),
    };
    if (await app.request({ do: record ? "edit" : "create", wearer })) close();
  }

  return html(
    "form",
    { submit },
    html("h1", {}, record ? "Edit the wearer" : "New wearer"),
    field("Code name, not the real name", name),
    field("Body mass (kg)", mass),
    field("Shoulder to elbow (cm)", upperArm),
    field("Elbow to fingertip (cm)", forearm),
    ranges.map(([joint, [low, high]]) =>
      html(
        "div",
        { class: "range" },
        html("h2", {}, `${capital(joint)} range`, html("small", {}, JOINTS[joint])),
        field(`Lowest ${joint} angle (°)`, low),
        field(`Highest ${joint} angle (°)`, high),
      ),
    ),
    html(
      "div",
      { class: "actions" },
      record && html("p", { class: "muted" }, "After a change, accept a fit again before assisting."),
      button("Cancel", close),
      html("button", { class: "primary" }, "Save"),
    ),
  );
}
