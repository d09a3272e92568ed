"""How often the push test names a wrong lead, and how often it accuses sound ones, on simulated wearers.

Each wearer is calibrated once, then pushes against a rigid handle in random poses. The robot holds still, so
a wrong lead changes nothing but the EMG, and each fault is put into the same recording afterwards.
A wearer has 80% or full strength and is cued with 10 to 20 N. Every lead's gain has drifted by up to 25%,
and it has up to 8 µV of new noise.
"""

import argparse
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import replace
from itertools import combinations

import numpy as np

from myoexo.arrays import FloatArray
from myoexo.calibration.leads.check import RAISED, STRAIGHT, check_leads
from myoexo.calibration.leads.verdict import LeadVerdict
from myoexo.calibration.protocol.push_test import PUSHES_BEGIN, push_cues
from myoexo.recordings.recording import Recording
from myoexo.sim.cues import Rest, from_protocol
from myoexo.sim.faults.family import log_uniform
from myoexo.sim.recordings import record_held_pose, robot_for, simulated_profile
from myoexo.sim.wearer import Wearer, WearerSettings
from myoexo.sim.worn import STRAIGHT_ELBOW

MARGIN = 0.07  # rad; the gate keeps this far inside the robot's range
OUTCOMES = ("named", "failed otherwise", "unclear", "passed, lead in doubt", "passed")
BASELINE = "found by signal quality alone"


def open_lead(rng: np.random.Generator, time: FloatArray) -> FloatArray:
    """No muscle, and 0.01 to 1 mV RMS: any mixture of hum with harmonics and white noise."""
    mains = rng.choice([50.0, 60.0]) + rng.uniform(-0.2, 0.2)
    hum = sum(
        rng.uniform(0.2, 1) / order * np.sin(2 * np.pi * (order * mains * time + rng.random()))
        for order in range(1, 8)
    )
    share = rng.random()
    mixture = np.sqrt(share) * hum / np.std(hum) + np.sqrt(1 - share) * rng.standard_normal(len(time))
    return np.asarray(log_uniform(rng, 1e-5, 1e-3) * mixture)


def faults(recording: Recording, rng: np.random.Generator) -> Iterator[tuple[str, dict[str, FloatArray]]]:
    """The kind of each fault, and what its leads then carry."""
    emg = {name: recording.columns[f"emg_{name}"] for name in recording.names("emg")}
    yield "sound", {}
    for first, second in combinations(emg, 2):
        yield "swap", {first: emg[second], second: emg[first]}
    for name, signal in emg.items():
        yield "gain of 3 to 8", {name: signal * log_uniform(rng, 3, 8)}
        yield "gain of 1/3 to 1/8", {name: signal / log_uniform(rng, 3, 8)}
        yield "open lead", {name: open_lead(rng, recording.time)}


def outcome(verdict: LeadVerdict, wrong: set[str]) -> str:
    if verdict.finding == "sound":
        return "passed, lead in doubt" if wrong & set(verdict.unchecked) else "passed"
    if verdict.finding == "unclear":
        return "unclear"
    return "named" if wrong and set(verdict.leads) == wrong else "failed otherwise"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--first-seed", type=int, default=100, help="the thresholds were chosen on 0 to 9")
    parser.add_argument("--wearers", type=int, default=20)
    parser.add_argument("--poses", type=int, default=15)
    parser.add_argument("--methods", nargs="+", default=["linear", "refined"], help="taken in turn")
    arguments = parser.parse_args()
    tallies: dict[tuple[str, str], Counter[str]] = defaultdict(Counter)
    doubts: Counter[str] = Counter()
    for seed in range(arguments.first_seed, arguments.first_seed + arguments.wearers):
        rng = np.random.default_rng([seed, 12])
        calibrated = Wearer(WearerSettings(seed=seed))
        method = arguments.methods[seed % len(arguments.methods)]
        profile, robot = simulated_profile(calibrated, method), robot_for(calibrated)
        for visit in range(2, 2 + arguments.poses):
            shoulder, elbow = (rng.uniform(low + MARGIN, high - MARGIN) for low, high in robot.limb_range)
            wearer = Wearer(WearerSettings(seed=seed, strength=rng.choice([0.8, 1.0])), visit)
            wearer.electrodes.gains[:] = [log_uniform(rng, 0.8, 1.25) for _ in wearer.channels]
            cues = push_cues((shoulder, elbow), rng.uniform(10, 20))
            script = [(from_protocol(cue) or Rest(), seconds, 0) for cue, seconds in cues]
            recording = record_held_pose(wearer, robot, (shoulder, elbow), script, "pushes")
            for joint in recording.names("torque"):  # as in the closed loop, the cuffs take the rest
                recording.columns[f"torque_{joint}"] *= min(elbow / STRAIGHT_ELBOW, 1.0) ** 2
            is_good = shoulder <= RAISED and elbow >= STRAIGHT
            for name in wearer.channels:  # the room is seldom as quiet as on the day of the calibration
                recording.columns[f"emg_{name}"] += rng.normal(0, rng.uniform(0, 8e-6), len(recording))
            for kind, leads in faults(recording, rng):
                columns = recording.columns | {f"emg_{name}": signal for name, signal in leads.items()}
                verdict = check_leads(profile, replace(recording, columns=columns), PUSHES_BEGIN)
                result = outcome(verdict, set(leads))
                tally = tallies["low and bent" if is_good else "raised or straight", kind]
                tally[result] += 1
                tally[BASELINE] += verdict.finding == "unusable"
                if is_good and leads:
                    tallies["low and bent, by lead", f"{kind}: {', '.join(leads)}"][result] += 1
                elif is_good:
                    doubts.update(verdict.unchecked)
    print("Arm", "Leads", "Tests", *OUTCOMES, BASELINE, sep=" | ")
    for (pose, kind), tally in sorted(tallies.items()):
        counts = [tally[each] for each in OUTCOMES]
        print(pose, kind, sum(counts), *counts, tally[BASELINE], sep=" | ")
    print("Sound leads that a pass left in doubt, with the arm low and bent:", dict(doubts))


if __name__ == "__main__":
    main()
