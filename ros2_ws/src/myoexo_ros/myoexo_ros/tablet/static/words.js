// How the screens name things.

export const MUSCLES = {
  biceps: { label: "Biceps", place: "Front of the arm, a third of the way up from the elbow" },
  triceps: { label: "Triceps", place: "Back of the arm, halfway, on the inner side" },
  deltoid_anterior: { label: "Front deltoid", place: "One finger below and in front of the shoulder's tip" },
  deltoid_posterior: { label: "Rear deltoid", place: "Two fingers behind the shoulder's tip" },
};

export const ARROWS = { up: "↑", down: "↓", forward: "→", backward: "←" };

export const capital = (text) => text.charAt(0).toUpperCase() + text.slice(1);

export const muscleLabel = (name) => (Object.hasOwn(MUSCLES, name) ? MUSCLES[name].label : name);

export function sentence(text) {
  const plain = text
    .replace(/\bdeltoid_(anterior|posterior)\b/g, (name) => MUSCLES[name].label.toLowerCase())
    .replace(/\btorque_(shoulder|elbow)\b/g, "$1")
    .replace("upper_arm", "upper arm");
  return plain && capital(plain) + (/[.?!]$/.test(plain) ? "" : ".");
}

export const degrees = (radians) => (radians * 180) / Math.PI;

export const date = (seconds) =>
  new Date(seconds * 1000).toLocaleString(undefined, { dateStyle: "medium", timeStyle: "short" });
