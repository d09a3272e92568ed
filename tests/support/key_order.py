"""Stored documents with their keys in another order, and the released profiles to try it on."""

import json
from functools import cache
from pathlib import Path

import numpy as np

import myoexo

SAMPLES = Path(__file__).parents[1] / "release" / "samples"
PROFILES = sorted(path.stem for path in SAMPLES.glob("profiles/*.json"))


def shuffled(value, random):
    if isinstance(value, dict):
        return {key: shuffled(value[key], random) for key in random.sample(list(value), len(value))}
    return [shuffled(item, random) for item in value] if isinstance(value, list) else value


def key_sorted(value):
    return json.loads(json.dumps(value, sort_keys=True))


def version_1(name):
    return json.loads((SAMPLES / "profiles" / f"{name}.json").read_text(encoding="utf-8"))


@cache
def released_profile(name):
    return myoexo.Profile.parse(version_1(name))


def behaviour(profile):
    """All that a caller can see of a profile's orders and numbers, to the last bit."""
    random = np.random.default_rng(0)
    emg = np.abs(random.normal(size=(60, len(profile.channels)))) * np.mean(profile.mvc)
    estimator = profile.changed(envelope=profile.envelope.changed(zero_lag=False, delay=0.0)).estimator(250.0)
    torque = estimator.run(emg, random.uniform(0.1, 0.9, len(profile.joints)), forces=bool(estimator.muscles))
    assert np.isfinite(torque).all()
    orders = (profile.channels, profile.joints, profile.outputs, estimator.muscles)
    return orders, profile.mvc, profile.rest, profile.pose_gains, profile.lag, torque.tolist()
