"""From a muscle's onset to the robot's motion, stage by stage, in the in-process loop.

A burst of noise at a twentieth of the MVC is added to the biceps electrode of a limp, fully supported wearer,
so that only the control path moves the robot. Each stage's response is averaged over many bursts.
"""

import numpy as np

from myoexo.cli.common.terminal import print_table
from myoexo.estimators.profile import Profile
from myoexo.sim.cues import Limp
from myoexo.sim.faults.trial import branch
from myoexo.sim.loop import TICK, ClosedLoop, LoopSettings
from myoexo.sim.recordings import simulated_profile
from myoexo.sim.wearer import Wearer

EFFORT = 0.05  # of the MVC; more would run into the speed limit
BURSTS = 40
WATCHED, STEADY = 0.7, 0.15  # s after the onset; the last part of that gives each stage's full response
SHARES = (0.1, 0.5)
STAGES = ("Excitation", "Torque", "Reference speed", "Elbow speed")


def response(resting: ClosedLoop, spread: float, seed: int) -> list[list[float]]:
    """(ticks, stages), from the last tick before the onset."""
    noise, biceps = np.random.default_rng(seed), np.equal(resting.wearer.channels, "biceps")
    rows: list[list[float]] = []
    speeds = [0.0]
    with branch(resting) as loop:
        loop.emg.fault = lambda block: block + noise.normal(0.0, spread, (len(block), 1)) * biceps
        loop.reference.fault = lambda reference: speeds.append(reference.speeds[1]) or reference
        for _ in range(round(WATCHED / TICK)):
            excitation = loop.estimation.estimator.excitation[0]
            rows.append([excitation, loop.estimate.net[1], speeds[-1], loop.plant.limb_state()[3]])
            loop.tick()
        if loop.controller.fault:
            raise SystemExit(f"the burst tripped the gate: {loop.controller.fault.cause}")
    return rows


def delays(profile: Profile, anticipation: float) -> list[str]:
    settings = {"admittance": {"support": 1.0}, "estimator": {"anticipation": anticipation}}
    settings["controller"] = {"force_witness": False}  # no muscle is behind the burst
    with ClosedLoop(Wearer(), profile, LoopSettings.parse(settings)) as loop:
        loop.directs_wearer, loop.wearer.cue = False, Limp()
        loop.start()
        loop.run(2.0)  # assistance fades in
        spread = EFFORT * profile.mvc[0] * np.sqrt(np.pi / 2)  # the mean of |noise| is its envelope
        mean = np.mean([response(loop, spread, seed) for seed in range(BURSTS)], axis=0)
    full = mean[-round(STEADY / TICK) :].mean(axis=0)
    rise = (mean - mean[0]) / (full - mean[0])
    times = [[1000 * TICK * np.argmax(stage >= share) for share in SHARES] for stage in rise.T]
    return [*(f"{start:.0f} / {half:.0f}" for start, half in times), f"{full[-1]:.2f} rad/s"]


def main() -> None:
    rows = []
    for method in ("linear", "refined"):
        profile = simulated_profile(Wearer(), method)
        for anticipation in sorted({0.0, round(profile.envelope.delay, 3)}):
            rows.append([method, f"{1000 * anticipation:.0f} ms", *delays(profile, anticipation)])
    print("Milliseconds from the EMG's onset to 10% / 50% of each stage's response, simulated")
    print_table(["Profile", "Anticipation", *STAGES, "Full speed"], rows)


if __name__ == "__main__":
    main()
