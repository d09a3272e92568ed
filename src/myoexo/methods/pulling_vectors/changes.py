"""Virtual changes to a muscle of a `pulling-vectors` profile. Each returns a new profile."""

import math
from typing import Any

from myoexo.errors import MyoexoError, unknown_name
from myoexo.estimators.profile import Profile
from myoexo.methods.pulling_vectors.model import PullingModel, PullingMuscle
from myoexo.settings import Settings, setting

_MOST_SCALE = 10.0


class Alteration(Settings):
    """Several changes at once, each by the muscle's name."""

    rotate: dict[str, float] = setting({}, "From the first output toward the second.", unit="°")
    scale: dict[str, float] = setting({}, "Factors on the vectors.")
    noise: dict[str, float] = setting({}, "Standard deviations, as shares of the activity.")
    remove: tuple[str, ...] = setting((), "Muscles that stop pulling.")

    def applied_to(self, profile: Profile) -> Profile:
        for muscle, degrees in self.rotate.items():
            profile = rotate(profile, muscle, math.radians(degrees))
        for muscle, factor in self.scale.items():
            profile = scale(profile, muscle, factor)
        for muscle, share in self.noise.items():
            profile = add_noise(profile, muscle, share)
        for muscle in self.remove:
            profile = remove(profile, muscle)
        return profile

    @property
    def summary(self) -> str:
        changes = [
            *(f"{muscle} turned by {degrees:g}°" for muscle, degrees in self.rotate.items()),
            *(f"{muscle} scaled by {factor:g}" for muscle, factor in self.scale.items()),
            *(f"{muscle} with noise of {share:g}" for muscle, share in self.noise.items()),
            *(f"{muscle} removed" for muscle in self.remove),
        ]
        return ", ".join(changes) or "unaltered"


def rotate(profile: Profile, muscle: str, angle: float) -> Profile:
    """Turn the vector by `angle` radians, from the first output toward the second."""
    if not math.isfinite(angle):
        raise MyoexoError(f"{muscle} cannot be turned by {angle}")
    (x, y), cos, sin = _muscle(profile, muscle).vector, math.cos(angle), math.sin(angle)
    return _changed(profile, muscle, vector=(cos * x - sin * y, sin * x + cos * y))


def scale(profile: Profile, muscle: str, factor: float) -> Profile:
    if not 0 <= factor <= _MOST_SCALE:
        raise MyoexoError(f"the factor on {muscle} must be from 0 to {_MOST_SCALE:g}, not {factor:g}")
    return _changed(profile, muscle, vector=[factor * each for each in _muscle(profile, muscle).vector])


def remove(profile: Profile, muscle: str) -> Profile:
    """The muscle stops pulling. Its channel is still read, so that the wearer's response can be recorded."""
    return scale(profile, muscle, 0.0)


def add_noise(profile: Profile, muscle: str, share: float) -> Profile:
    """Signal-dependent noise, whose standard deviation is `share` of the muscle's activity."""
    return _changed(profile, muscle, noise=share)


def _model(profile: Profile) -> PullingModel:
    if not isinstance(profile.model, PullingModel):
        raise MyoexoError(
            f"a profile fitted by {profile.method} has no vectors to change; use --method pulling-vectors"
        )
    return profile.model


def _muscle(profile: Profile, name: str) -> PullingMuscle:
    muscles = _model(profile).muscles
    if name not in muscles:
        raise unknown_name("muscle", name, muscles)
    return muscles[name]


def _changed(profile: Profile, name: str, **changes: Any) -> Profile:
    model, muscle = _model(profile), _muscle(profile, name).changed(**changes)
    return profile.changed(model=model.changed(muscles=model.muscles | {name: muscle}), torque_error={})
