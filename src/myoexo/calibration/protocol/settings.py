"""The settings of the `calibration` node. Defaults follow the paper where it gives a value."""

from typing import Self

from pydantic import model_validator

from myoexo.emg.mains import MainsChoice
from myoexo.errors import MyoexoError
from myoexo.settings import Settings, setting


class ProtocolSettings(Settings):
    store: str = setting("", "The folder of wearers and calibrations. Empty: see docs/reference/protocol.md.")
    wearer: str = setting("default", "The code name of the wearer. A new name makes a new wearer.")
    force: float = setting(
        15.0,
        "The size of the force targets, and the most that a sweep's cue grows to.",
        unit="N",
        low=2.0,
        high=30.0,
    )
    sweep_shoulder: tuple[float, float] = setting(
        (0.0, 1.92), "The lowest and highest angle that a sweep covers, where the wearer may.", unit="rad"
    )
    sweep_elbow: tuple[float, float] = setting(
        (0.5, 2.09), "The same. The handle cannot measure an elbow under 0.5.", unit="rad"
    )
    tolerance: float = setting(
        2.0, "How near the cursor must come to a target.", unit="N", low=0.5, high=10.0
    )
    # Two poses are low, since elsewhere the arm's weight outweighs the push and the rear deltoid rests.
    shoulder_poses: tuple[float, ...] = setting(
        (0.17, 0.0, 0.52, 0.79, -0.15), "The shoulder angle of each pose.", unit="rad"
    )
    elbow_poses: tuple[float, ...] = setting(
        (1.40, 0.80, 1.75, 1.15, 1.70), "The elbow angle of each pose.", unit="rad"
    )
    pose_count: int = setting(5, "Use at most this many of the poses.", low=1, high=20)
    repetitions: int = setting(2, "Trials for each pose and direction; the last validates.", low=2, high=10)
    rest_time: float = setting(2.0, "Stillness before each target.", unit="s", low=0.2, high=30.0)
    hold_time: float = setting(0.2, "How long to stay on a target.", unit="s", low=0.05, high=10.0)
    trial_timeout: float = setting(
        10.0, "Extra time allowed to settle, to reach and to return.", unit="s", low=0.5, high=60.0
    )
    baseline_time: float = setting(3.0, "The length of the rest baseline.", unit="s", low=1.0, high=30.0)
    mvc_time: float = setting(5.0, "The length of a maximal contraction.", unit="s", low=1.0, high=15.0)
    mvc_rest: float = setting(
        5.0, "The break before each maximal contraction.", unit="s", low=0.5, high=300.0
    )
    confirm_moves: bool = setting(False, "Wait for `next_pose` before the robot moves. The tablet sets it.")
    session_life: float = setting(
        7200.0, "Older recordings are not added to, as EMG drifts.", unit="s", low=60.0, high=86400.0
    )
    mains: MainsChoice = setting("auto", "The hum that a new profile removes; auto finds it.", unit="Hz")
    seed: int = setting(0, "Seeds the order of the targets, and the fits.", low=0)

    @model_validator(mode="after")
    def _check_poses_force_and_range(self) -> Self:
        if not self.shoulder_poses or len(self.shoulder_poses) != len(self.elbow_poses):
            raise MyoexoError("shoulder_poses and elbow_poses need one angle each for every pose")
        if self.force < 2 * self.tolerance:
            raise MyoexoError(
                f"a force of {self.force:g} N cannot be told from rest within {self.tolerance:g} N; "
                "make force at least twice the tolerance"
            )
        for joint, (low, high) in self.sweep_range.items():
            if not -3.2 <= low < high <= 3.2:
                raise MyoexoError(f"sweep_{joint} needs the lower angle first, and both in radians")
        return self

    @property
    def sweep_range(self) -> dict[str, tuple[float, float]]:
        return {"shoulder": self.sweep_shoulder, "elbow": self.sweep_elbow}

    @property
    def poses(self) -> list[tuple[float, float]]:
        """(shoulder, elbow) of each pose in use."""
        return list(zip(self.shoulder_poses, self.elbow_poses, strict=True))[: self.pose_count]
