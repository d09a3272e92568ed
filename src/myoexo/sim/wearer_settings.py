"""Kept apart from the wearer, so that a node can read them without loading the simulator."""

from myoexo.settings import Settings, setting


class WearerSettings(Settings):
    """Who the simulated wearer is."""

    seed: int = setting(0, "Draws the body, muscles and electrode placement", low=0)
    strength: float = setting(1.0, "Muscle strength as a share of normal", low=0.05, high=3.0)
    electrode_gains: tuple[float, float, float, float] = setting(
        (1.0, 1.0, 1.0, 1.0), "A factor on each EMG channel, as when electrodes dry or move"
    )
    rate: float = setting(1200.0, "EMG sampling rate", unit="Hz", low=200.0, high=10000.0)
