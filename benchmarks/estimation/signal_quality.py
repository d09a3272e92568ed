"""The simulated figures of docs/evidence/signal.md: artefacts found and missed, and verdicts on sound EMG.

python benchmarks/estimation/signal_quality.py [FIRST_SEED] [SOUND_SECONDS_A_WEARER]
"""

import sys
from collections import defaultdict
from collections.abc import Callable

import numpy as np
from scipy import signal

from myoexo.arrays import FloatArray
from myoexo.calibration.calibrate import CalibrationOptions, calibrate
from myoexo.emg.envelope import Rectifier, Smoother
from myoexo.emg.quality import SignalMonitor
from myoexo.estimators.profile import Profile
from myoexo.sim.recordings import simulated_recordings
from myoexo.sim.wearer import Wearer, WearerSettings

Random = np.random.Generator
RATES = (1200, 1925.926, 1000, 1200, 4000, 200)
WEARERS, RUNS = 12, 6
BEFORE, AFTER = 3.0, 3.0  # s around an artefact's onset


def between(low: float, high: float, rng: Random) -> float:
    return float(np.exp(rng.uniform(np.log(low), np.log(high))))


def mains(time: FloatArray, rng: Random, most_harmonic: float) -> FloatArray:
    frequency = rng.choice([50, 60]) + rng.uniform(-0.2, 0.2)
    sizes = [1.0, *rng.uniform(0, most_harmonic, 6) / np.arange(1, 7) ** 0.5]
    return sum(
        size * np.sin(2 * np.pi * (k * frequency * time + rng.random())) for k, size in enumerate(sizes, 1)
    )


def hum_step(emg: FloatArray, time: FloatArray, rng: Random) -> FloatArray:
    return emg + rng.uniform(1e-4, 3e-4) * mains(time, rng, 0.2)


def hum_ramp(emg: FloatArray, time: FloatArray, rng: Random) -> FloatArray:
    return emg + (hum_step(emg, time, rng) - emg) * np.minimum(time / rng.uniform(0.5, 3), 1)


def open_hum(emg: FloatArray, time: FloatArray, rng: Random) -> FloatArray:
    return between(1e-4, 2e-3, rng) * (mains(time, rng, 1.0) + rng.normal(0, 0.03, len(time)))


def open_white(emg: FloatArray, time: FloatArray, rng: Random) -> FloatArray:
    return rng.normal(0, between(5e-5, 1e-3, rng), len(time))


def open_band(emg: FloatArray, time: FloatArray, rng: Random) -> FloatArray:
    rate = 1 / time[1]
    band = signal.butter(4, [20, min(450, 0.45 * rate)], "bandpass", fs=rate, output="sos")
    return signal.sosfilt(band, open_white(emg, time, rng))


def pops(emg: FloatArray, time: FloatArray, rng: Random) -> FloatArray:
    size, decay, period = between(5e-4, 5e-3, rng), between(0.005, 0.3, rng), rng.uniform(0.25, 1.5)
    for start in np.arange(0, time[-1], period):
        emg = emg + rng.choice([-size, size]) * (time >= start) * np.exp(-np.abs(time - start) / decay)
    return emg


def sway(emg: FloatArray, time: FloatArray, rng: Random) -> FloatArray:
    return emg + between(5e-4, 5e-3, rng) * np.sin(2 * np.pi * between(1, 15, rng) * time)


FAMILIES: dict[str, Callable[[FloatArray, FloatArray, Random], FloatArray]] = {
    "hum, step": hum_step,
    "hum, ramp": hum_ramp,
    "open lead, hum": open_hum,
    "open lead, white": open_white,
    "open lead, 20-450 Hz": open_band,
    "pops": pops,
    "sway": sway,
}


def efforts(wearer: Wearer, seconds: float, rng: Random) -> FloatArray:
    """Levels from limp to maximal, held for 0.05 to 3 s, that change within one sample."""
    blocks, due, muscles = [], round(seconds * wearer.rate), len(wearer.excitation)
    while due > 0:
        level = rng.choice([0.0, 1.0, between(0.005, 1, rng)], p=[0.15, 0.15, 0.7])
        count = min(due, round(between(0.05, 3, rng) * wearer.rate))
        blocks.append(wearer.electrodes.sample(np.minimum(level * rng.lognormal(0, 0.7, muscles), 1), count))
        due -= count
    return np.vstack(blocks)


def bad_verdicts(profile: Profile, emg: FloatArray, rate: float, *, first: bool = False) -> list[float]:
    """The times at which a problem begins."""
    monitor = SignalMonitor(
        profile.channels, rate, mvc=profile.mvc, rest=profile.rest, filters=profile.envelope
    )
    hop, times = round(0.02 * rate), list[float]()
    for end in range(hop, len(emg), hop):
        was_sound = not monitor.problem
        monitor.update(emg[end - hop : end])
        if was_sound and monitor.problem:
            times.append(end / rate)
            if first:
                break
    return times


def excitation(profile: Profile, emg: FloatArray, rate: float) -> FloatArray:
    """Without the profile's delay, which would hide what is on its way."""
    rectified = Rectifier(profile.envelope, rate, emg.shape[1])(emg)
    return Smoother(profile.envelope.low_pass, 0.0, rate, emg.shape[1])(rectified) / profile.mvc


def trial(wearer: Wearer, profile: Profile, family: str, rng: Random) -> tuple[float, float, float]:
    """Seconds to the verdict; and the false excitation until then, and without a monitor, in % of MVC·s."""
    rate, channel = wearer.rate, rng.integers(len(profile.channels))
    still = np.full(len(wearer.excitation), between(0.005, 0.15, rng))
    sound = wearer.electrodes.sample(still, round((BEFORE + AFTER) * rate))
    spoilt, onset = sound.copy(), round(BEFORE * rate)
    time = np.arange(len(sound) - onset) / rate
    spoilt[onset:, channel] = FAMILIES[family](sound[onset:, channel], time, rng)
    delay = min(bad_verdicts(profile, spoilt, rate, first=True), default=np.inf) - BEFORE
    false = (
        100 * (excitation(profile, spoilt, rate) - excitation(profile, sound, rate))[onset:, channel] / rate
    )
    return delay, abs(false[time < delay].sum()), abs(false.sum())


def main(first_seed: int = 100, sound_seconds: int = 300) -> None:
    results, false_verdicts = defaultdict(list), defaultdict(list)
    for seed in range(first_seed, first_seed + WEARERS):
        wearer = Wearer(WearerSettings(seed=seed, rate=RATES[seed % len(RATES)]))
        recordings, rng = simulated_recordings(wearer), np.random.default_rng(seed)
        for kind, choice in (("no hum removal", "none"), ("50 Hz removed", 50)):
            options = CalibrationOptions.parse({"body": wearer.body, "mains": choice})
            profile = calibrate(recordings.training, options, mvc=[recordings.mvc])
            false_verdicts[kind] += bad_verdicts(profile, efforts(wearer, sound_seconds, rng), wearer.rate)
            for family in FAMILIES:
                key = ("200 Hz" if wearer.rate == 200 else "1-4 kHz", kind, family)
                results[key] += [trial(wearer, profile, family, rng) for _ in range(RUNS)]
    for kind, times in false_verdicts.items():
        print(f"{kind}: {len(times)} bad verdicts in {WEARERS * sound_seconds / 60:.0f} sound minutes")
    print("found; median and longest delay, s; median and most false excitation, % MVC·s; the same unwatched")
    for key, runs in sorted(results.items()):
        delay, watched, unwatched = np.transpose(runs)
        found = delay[np.isfinite(delay)]
        cells = [
            f"{np.median(each):5.2f} {each.max():6.2f}" if len(each) else " " * 12
            for each in (found, watched, unwatched)
        ]
        print(f"{', '.join(key):48} {len(found):3}/{len(delay):<3}", *cells, sep="  ")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
