"""Noticing the end of a recording that a tablet began, which is when the fit starts by itself."""

from myoexo.calibration.protocol.status import CalibrationStatus


class RecordingWatch:
    """A script's recording is not watched: it goes on to a fit of its own, which ours would block."""

    def __init__(self) -> None:
        self._is_expected = self._has_begun = False

    def expect(self) -> None:
        self._is_expected = True

    def has_ended(self, status: CalibrationStatus) -> bool:
        """True once for each `expect`, so that a failed or cancelled fit is not started again."""
        if status.activity == "recording":
            self._has_begun |= self._is_expected and status.trial is not None
            return False
        if not self._has_begun:
            return False
        self._is_expected = self._has_begun = False
        return status.activity == "idle" and status.progress == 1
