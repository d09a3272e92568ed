"""Kept apart from the wearer, so that a node can read them without loading the simulator."""

from typing import Literal, Self

from pydantic import model_validator

from myoexo.settings import Settings, setting

CHANNELS = ("biceps", "triceps", "deltoid_anterior", "deltoid_posterior")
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


class WearerSettings(Settings):
    """Who the simulated wearer is."""

    seed: int = setting(0, "Draws the body, muscles and electrode placement", low=0)
    strength: float = setting(1.0, "Muscle strength as a share of normal", low=0.05, high=3.0)
    electrode_gains: tuple[float, ...] = setting(
        (1.0, 1.0, 1.0, 1.0), "A factor on the first four EMG channels or on all, as when electrodes dry"
    )
    rate: float = setting(1200.0, "EMG sampling rate", unit="Hz", low=200.0, high=10000.0)
    further_electrodes: tuple[FurtherElectrode, ...] = setting((), "Worn beside the arm's four")

    @model_validator(mode="after")
    def _check_electrodes(self) -> Self:
        for name in self.further_electrodes:
            if self.further_electrodes.count(name) > 1:
                raise ValueError(f"further_electrodes lists {name!r} twice")
        if len(self.electrode_gains) not in (len(CHANNELS), len(self.channels)):
            raise ValueError(
                f"electrode_gains needs four values, or one for each of {', '.join(self.channels)}"
            )
        return self

    @property
    def channels(self) -> tuple[str, ...]:
        return CHANNELS + self.further_electrodes
