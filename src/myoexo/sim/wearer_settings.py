"""Kept apart from the wearer, so that a node can read them without loading the simulator."""

from typing import Any, Literal, Self

from pydantic import model_validator

from myoexo.robot.description import RobotDescription
from myoexo.settings import Settings, setting

CHANNELS = ("biceps", "triceps", "deltoid_anterior", "deltoid_posterior")
_OF_JOINT = {"elbow": CHANNELS[:2], "shoulder": CHANNELS[2:]}
Electrode = Literal["biceps", "triceps", "deltoid_anterior", "deltoid_posterior"]
FurtherElectrode = Literal[
    "brachialis",
    "brachioradialis",
    "triceps_lateral",
    "deltoid_middle",
    "pectoralis_clavicular",
    "pectoralis_sternal",
    "latissimus",
    "teres_major",
    "infraspinatus",
]


class Impairments(Settings):
    """All are off by default. Sizes of excitation are shares of a muscle's full one."""

    tremor: float = setting(0.0, "The peak excitation of the elbow's tremor bursts", low=0.0, high=1.0)
    tremor_frequency: float = setting(5.0, "Of the tremor", unit="Hz", low=2.0, high=12.0)
    cocontraction: float = setting(
        0.0, "Every muscle's least excitation, unless the arm is limp", low=0.0, high=0.5
    )
    spasms: float = setting(
        0.0, "How often the elbow's muscles go into spasm", unit="1/min", low=0.0, high=20.0
    )
    spasm_size: float = setting(0.2, "A spasm's mean excitation", low=0.0, high=1.0)
    synergy: float = setting(
        0.0, "The share of the deltoid's excitation that spills into the elbow's flexors", low=0.0, high=1.0
    )
    fatigue: float = setting(0.0, "The share of strength that is lost after calibration", low=0.0, high=0.9)
    fatigue_time: float = setting(600.0, "How long that takes. 0: it is lost already", unit="s", low=0.0)
    drift: float = setting(
        1.0,
        "After calibration each electrode's gain drifts by up to this factor, up or down",
        low=1.0,
        high=10.0,
    )
    drift_time: float = setting(600.0, "How long that takes. 0: they have drifted already", unit="s", low=0.0)

    @property
    def at_calibration(self) -> Self:
        """Without what comes only afterwards."""
        return self.changed(fatigue=0.0, drift=1.0)


class WearerSettings(Settings):
    """Who the simulated wearer is."""

    seed: int = setting(0, "Draws the body, muscles and electrode placement", low=0)
    strength: float = setting(1.0, "Muscle strength as a share of normal", low=0.05, high=3.0)
    electrode_gains: tuple[float, ...] = setting(
        (1.0, 1.0, 1.0, 1.0), "A factor on the first four EMG channels or on all, as when electrodes dry"
    )
    rate: float = setting(1200.0, "EMG sampling rate", unit="Hz", low=200.0, high=10000.0)
    electrodes: tuple[Electrode, ...] = setting(
        (), "Those of the arm's four that are worn. Empty: all, or on a one-joint robot that joint's two"
    )
    further_electrodes: tuple[FurtherElectrode, ...] = setting((), "Worn beside the arm's four")
    impairments: Impairments = setting(Impairments(), "Tremor, fatigue and the like")

    @model_validator(mode="after")
    def _check_electrodes(self) -> Self:
        for key, names in (("electrodes", self.electrodes), ("further_electrodes", self.further_electrodes)):
            for name in names:
                if names.count(name) > 1:
                    raise ValueError(f"{key} lists {name!r} twice")
        if len(self.electrode_gains) not in (len(CHANNELS), len(every := self.every_channel)):
            raise ValueError(f"electrode_gains needs four values, or one for each of {', '.join(every)}")
        return self

    @property
    def channels(self) -> tuple[str, ...]:
        return (self.electrodes or CHANNELS) + self.further_electrodes

    @property
    def every_channel(self) -> tuple[str, ...]:
        """With those that are not worn, so that leaving one off changes no other's signal."""
        return CHANNELS + self.further_electrodes

    def in_robot(self, robot: RobotDescription) -> Self:
        """With the electrodes that this robot needs, unless some are named."""
        if self.electrodes or not robot.undriven:
            return self
        return self.changed(electrodes=_OF_JOINT[robot.driven_limbs[0]])


# Values for WearerSettings. Fatigue and drift are complete from the start, so that a short run meets them.
IMPAIRED: dict[str, dict[str, Any]] = {
    "tremor": {"impairments": {"tremor": 0.2, "tremor_frequency": 5.0}},
    "co-contraction 10%": {"impairments": {"cocontraction": 0.1}},
    "co-contraction 25%": {"impairments": {"cocontraction": 0.25}},
    "fatigue": {"impairments": {"fatigue": 0.5, "fatigue_time": 0.0}},
    "weak": {"strength": 0.2},
    "spasms": {"impairments": {"spasms": 3.0, "spasm_size": 0.2}},
    "synergy": {"impairments": {"synergy": 0.5}},
    "electrode drift": {"impairments": {"drift": 2.0, "drift_time": 0.0}},
}
