"""A fit's result is shown while its report is still being drawn, which takes longer than the fit.

To the calibration node and to scripts, the fit runs until its folder is complete.
"""

import asyncio
from collections.abc import Callable

from myoexo.calibration.protocol.status import CalibrationStatus
from myoexo.errors import MyoexoError
from myoexo_ros.realtime.clock import wall_time

LONGEST_WAIT = 60.0  # s; a report takes one, but its worker yields to all else on a busy machine
_PERIOD = 0.02  # s


def as_shown(status: CalibrationStatus) -> CalibrationStatus:
    return status.changed(activity="idle", fitting="", candidate=status.scored) if status.scored else status


async def wait_for_report(status: Callable[[], CalibrationStatus]) -> None:
    """Returns once the fit that is shown is complete. If it is lost, another must not be taken for it."""
    shown, end = status().scored, wall_time() + LONGEST_WAIT
    while shown and status().scored == shown:
        if wall_time() > end:
            raise MyoexoError("the fit's report is still being drawn; try again")
        await asyncio.sleep(_PERIOD)
    if shown and status().candidate != shown:
        raise MyoexoError(status().message or "the fit did not finish; fit again")
