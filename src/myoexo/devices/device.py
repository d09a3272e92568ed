"""What a driver provides. `EmgSource` adds channel choice, units, timing and reconnection."""

from dataclasses import dataclass
from typing import Protocol

from myoexo.arrays import FloatArray


@dataclass(frozen=True)
class Layout:
    """What a connected device says about its samples.

    Attributes:
        labels: One for each input; empty strings where the device has none.
        rate: Hz, or 0 if the device does not say.
        units: One for each input, as the device spells it; empty strings where it does not say.
        shows_loss: `Chunk.lost` counts every lost sample, so none needs to be inferred from a short gap.
    """

    labels: tuple[str, ...]
    rate: float
    units: tuple[str, ...]
    shows_loss: bool = False


@dataclass(frozen=True)
class Chunk:
    """Everything that has arrived since the last pull.

    Attributes:
        samples: (samples, inputs), in the device's unit. It may be empty.
        age: Seconds since the newest sample was taken, where the device stamps its samples.
        lost: Samples that the device's own stamps or counter show to be missing.
    """

    samples: FloatArray
    age: float = 0.0
    lost: int = 0


class Device(Protocol):
    """A driver. It fails with `OSError` or `MyoexoError`, and is then closed and connected again."""

    @property
    def is_local(self) -> bool:
        """It has no link to wait for or to lose: `connect` returns at once and silence is no failure."""

    def connect(self) -> Layout | None:
        """Start the stream; None means not yet. Unless the device is local, this runs in a thread."""

    def pull(self, now: float) -> Chunk:
        """Drain what has arrived, without waiting."""

    def close(self) -> None:
        """Release everything. It may be called at any time between the other calls, and never fails."""
