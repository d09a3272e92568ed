"""How much each forearm electrode hears of the other muscles: Table II of Zonnino and Sergi, repaired.

The table as we have it lacks EPB, and APL's row is one zero short. That zero is put before the row's 0.05,
which makes APL hear FPL, as FPL hears APL. EPB lies beside APL and takes its row; being small, it is heard
by none. So every published number stays, and every row sums to one.
"""

from collections.abc import Sequence

import numpy as np

from myoexo.arrays import FloatArray

_HEARS = {
    "ecrb": {"ecrl": 0.25, "fpl": 0.1, "apl": 0.15, "fds": 0.1, "edc": 0.4},
    "ecrl": {"ecrb": 0.5, "fpl": 0.1, "edc": 0.4},
    "ecu": {"epl": 0.2, "apl": 0.1, "fdp": 0.5, "edm": 0.2},
    "fcr": {"ecrb": 0.1, "ecrl": 0.05, "pl": 0.3, "fds": 0.55},
    "fcu": {"fds": 0.5, "fdp": 0.5},
    "pl": {"fcr": 0.3, "fcu": 0.15, "fds": 0.55},
    "epl": {"ecu": 0.2, "apl": 0.35, "fdp": 0.35, "edm": 0.1},
    "fpl": {"apl": 0.1, "fds": 0.45, "fdp": 0.45},
    "apl": {"ecrb": 0.15, "pl": 0.05, "epl": 0.15, "fpl": 0.15, "edc": 0.4, "edm": 0.1},
    "fds": {"ecrb": 0.05, "ecrl": 0.05, "fcr": 0.1, "fcu": 0.2, "pl": 0.1, "fpl": 0.1, "fdp": 0.4},
    "fdp": {"ecu": 0.1, "fcu": 0.25, "epl": 0.1, "apl": 0.1, "fds": 0.45},
    "edc": {"ecrb": 0.3, "ecu": 0.05, "epl": 0.05, "apl": 0.4, "edm": 0.2},
    "eip": {"ecu": 0.2, "apl": 0.1, "edc": 0.5, "edm": 0.2},
    "edm": {"ecu": 0.2, "epl": 0.2, "apl": 0.3, "edc": 0.3},
}
_HEARS["epb"] = _HEARS["apl"]


def cross_talk_matrix(muscles: Sequence[str]) -> FloatArray:
    """C of equation 8: (electrodes, muscles)."""
    return np.array([[_HEARS[electrode].get(muscle, 0.0) for muscle in muscles] for electrode in muscles])
