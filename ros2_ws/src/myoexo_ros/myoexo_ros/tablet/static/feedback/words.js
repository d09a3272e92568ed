// How the feedback screen names things.

import { capital } from "../words.js";

export const STATES = { idle: "No block", running: "▶\uFE0E Running", paused: "❚❚ Paused", lost: "✕ No contact" };
export const SOURCES = { simulated: "simulated wrist", replay: "replayed EMG" };

const PHASES = { zeroing: "Relax fully", centring: "Relax, back to the centre", waiting: "Wait", reaching: "Go, and hold" };
const OUTCOMES = { acquired: "✓ Held", timed_out: "Time is up", interrupted: "That trial will come again" };

export const outputLabel = (name) => capital(name.replace(/^torque_/, "").replaceAll("_", " "));

export function instruction({ state, last_trial }, phase) {
  if (state === "paused") return "Paused";
  if (phase !== "resting") return PHASES[phase] ?? "";
  if (!last_trial) return "Rest";
  const time = last_trial.outcome === "interrupted" ? null : last_trial.movement_time;
  return OUTCOMES[last_trial.outcome] + (time === null ? "" : ` · moved in ${Math.round(1000 * time)} ms`);
}
