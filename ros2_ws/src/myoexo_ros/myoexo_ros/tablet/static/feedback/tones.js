// The paper's tones: one with the target, then a high one if it was held and a low one if not.

const PITCHES = { target: 660, acquired: 1320, timed_out: 220 }; // Hz
const LENGTH = 0.08; // s

let audio = null;
let before = { hasTarget: false, trial: null };
// A browser stays silent until it has been touched.
addEventListener("click", () => (audio ??= new AudioContext()));

function beep(kind) {
  if (!audio || !PITCHES[kind]) return;
  const tone = new OscillatorNode(audio, { frequency: PITCHES[kind] });
  tone.connect(new GainNode(audio, { gain: 0.15 })).connect(audio.destination);
  tone.start();
  tone.stop(audio.currentTime + LENGTH);
}

export function playTones({ last_trial }, cue) {
  const now = { hasTarget: cue.target !== null, trial: last_trial?.number ?? null };
  if (now.hasTarget && !before.hasTarget) beep("target");
  if (last_trial && now.trial !== before.trial) beep(last_trial.outcome);
  before = now;
}
