// How the screens name things.

export const JOINTS = ["shoulder", "elbow"];

export const MUSCLES = {
  biceps: { label: "Biceps", place: "Front of the arm, a third of the way up from the elbow" },
  triceps: { label: "Triceps", place: "Back of the arm, halfway, on the inner side" },
  deltoid_anterior: { label: "Front deltoid", place: "One finger below and in front of the shoulder's tip" },
  deltoid_posterior: { label: "Rear deltoid", place: "Two fingers behind the shoulder's tip" },
  deltoid_middle: { label: "Middle deltoid", place: "Side of the shoulder, on its greatest bulge" },
  biceps_short: { label: "Inner biceps", place: "Front of the arm, halfway, on the inner side" },
  brachialis: { label: "Brachialis", place: "Outer side, just above the elbow, behind the biceps" },
  brachioradialis: { label: "Brachioradialis", place: "Thumb side of the forearm, 4\u00A0cm below the elbow" },
  triceps_lateral: { label: "Outer triceps", place: "Back of the arm, halfway, on the outer side" },
  triceps_medial: { label: "Lower triceps", place: "Back of the arm, inner side, just above the elbow" },
  anconeus: { label: "Anconeus", place: "Just below and outside the elbow's point" },
  pectoralis_clavicular: { label: "Upper pectoral", place: "Two fingers below the middle of the collarbone" },
  pectoralis_sternal: { label: "Lower pectoral", place: "On the chest, three fingers in from the armpit" },
  latissimus: { label: "Latissimus", place: "4\u00A0cm below the shoulder blade's lower tip" },
  teres_major: { label: "Teres major", place: "Above and outside the shoulder blade's lower tip" },
  infraspinatus: { label: "Infraspinatus", place: "On the shoulder blade, 4\u00A0cm below its ridge" },
};

export const ARROWS = { up: "↑", down: "↓", forward: "→", backward: "←" };

// How a one-joint robot's wearer is asked to turn its joint, which no fixed arrow shows.
const TURNS = {
  shoulder: { flex: "raise your arm", extend: "press your arm down" },
  elbow: { flex: "bend your elbow", extend: "straighten your elbow" },
};

export const effortWords = (way, joints) => TURNS[joints[0]][way] ?? `push ${way}`;

export const effortOrder = (way, joints) => `${ARROWS[way] ?? ""} ${capital(effortWords(way, joints))}`.trim();

export const capital = (text) => text.charAt(0).toUpperCase() + text.slice(1);

export const muscleLabel = (name) => (Object.hasOwn(MUSCLES, name) ? MUSCLES[name].label : capital(name.replaceAll("_", " ")));

export function sentence(text) {
  const plain = text
    .replace(/\b[a-z]+_[a-z]+\b/g, (name) => (Object.hasOwn(MUSCLES, name) ? MUSCLES[name].label.toLowerCase() : name))
    .replace(/\btorque_(shoulder|elbow)\b/g, "$1")
    .replace(/\bprotocol\.sweep_(shoulder|elbow)\b/g, "the chosen $1 range")
    .replace("upper_arm", "upper arm");
  return plain && capital(plain) + (/[.?!]$/.test(plain) ? "" : ".");
}

export const degrees = (radians) => (radians * 180) / Math.PI;

export const angleText = (radians) => `${Math.round(degrees(radians)) || 0}°`.replace("-", "−");

export const rangeText = (range) => [...new Set(range.map(angleText))].join(" to ");

export const percent = (share) => `${Math.round(100 * share)}%`;

export const minutes = (seconds) => `${Math.floor(seconds / 60)}:${String(seconds % 60).padStart(2, "0")}`;

export const date = (seconds) =>
  new Date(seconds * 1000).toLocaleString(undefined, { dateStyle: "medium", timeStyle: "short" });

export const INPUTS = {
  emg: { label: "Muscle signals", short: "Muscles", suits: "When the muscles themselves should steer. Needs a calibration." },
  force: { label: "Handle force", short: "Handle", suits: "For a quick start and a steady arm. Needs no electrodes." },
  both: { label: "Both", short: "Both", suits: "The handle, with a head start from the muscles. Needs a calibration." },
};

const number = (value) => String(Number(value.toFixed(2)));

export const SETTINGS = {
  "admittance.input": { label: "Input", format: (value) => INPUTS[value].label },
  "admittance.gain": { label: "Assistance", format: (value) => `× ${value.toFixed(1)}` },
  "admittance.support": { label: "Weight support", format: percent },
  "admittance.damping": { label: "Damping", format: (value) => `${number(value)} N·m·s/rad` },
  "admittance.dead_band": { label: "Dead band", format: (value) => `${number(value)} N·m` },
  "admittance.inertia": { label: "Inertia", format: (value) => `${number(value)} kg·m²` },
  "controller.payload": { label: "Payload", format: (value) => `${value} kg` },
};

// What a change of wearer has put back.
export function resetNotice(names) {
  if (!names.length) return "";
  const payload = names.includes("controller.payload") ? " Take any load off the handle." : "";
  return `The last wearer's settings were reset.${payload}`;
}
