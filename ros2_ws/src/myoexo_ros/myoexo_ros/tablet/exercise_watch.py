"""The exercise under way: it is measured, filed under its wearer and handed to the writer."""

from dataclasses import dataclass, replace
from typing import Any

from myoexo.arrays import FloatArray
from myoexo.calibration.protocol.plan import JOINTS
from myoexo.calibration.protocol.store import Store, WearerRecord
from myoexo.exercises.effort import EffortGauge
from myoexo.exercises.record import Conditions, ExerciseRecord
from myoexo.exercises.storage import ExerciseWriter
from myoexo.exercises.tally import ExerciseTally, Sample
from myoexo.robot.model import RobotModel
from myoexo_ros.interfaces.status import Status
from myoexo_ros.tablet.reach_targets import Point, ReachTargets

Reading = tuple[FloatArray, tuple[float, ...]]  # the robot's `q`, and its sensors' values


@dataclass(frozen=True)
class Wearer:
    """`store` is empty without a calibration node."""

    store: str
    record: WearerRecord

    @property
    def is_described(self) -> bool:
        """Somebody has given their size or range. A record that only files their exercises has neither."""
        return self.record != WearerRecord(name=self.record.name)


class ExerciseWatch:
    """It runs in the ROS thread and touches no disk. Another thread flushes `writer`."""

    def __init__(self, robot: RobotModel, *, is_simulated: bool) -> None:
        self.writer = ExerciseWriter()
        self._robot, self._is_simulated = robot, is_simulated
        self._wearer: Wearer | None = None
        self._is_active = False
        self._gauge: EffortGauge | None = None
        self._profile: dict[str, Any] = {}
        self._tally, self._targets = ExerciseTally(), self._new_targets()

    @property
    def record(self) -> ExerciseRecord | None:
        return self._tally.record

    def note_profile(self, fingerprint: str, *, has_mvc: bool) -> None:
        self._profile = {"calibration": fingerprint, "has_mvc": has_mvc}

    def select(self, wearer: Wearer | None, *, is_active: bool) -> None:
        """Nobody gets out of a moving robot, so until it stands the exercise stays with whoever began it."""
        was_active, self._is_active = self._is_active, is_active
        if wearer == self._wearer or (was_active and is_active and self._wearer):
            return
        old, self._wearer = self._wearer, wearer
        self._gauge = EffortGauge(self._robot, wearer.record.body) if wearer else None
        if not (old and wearer and (old.store, old.record.name) == (wearer.store, wearer.record.name)):
            self._tally, self._targets = ExerciseTally(), self._new_targets()

    def update(self, status: Status, sample: Sample, handle: Reading | None, given: Point | None) -> None:
        """Call while assistance is on. `given` is the simulated wearer's target."""
        if not (self._wearer and self._gauge):
            return
        wearer, tally = self._wearer.record, self._tally
        conditions = Conditions(
            wearer=wearer.name,
            body=wearer.body,
            input=status.input,
            is_simulated=self._is_simulated,
            **self._profile,
        )
        if not tally.continues(conditions, sample.date):
            self._targets = self._new_targets()
        if handle:
            sample = replace(sample, muscle_torque=self._gauge.muscle_torque(*handle, status.payload))
        self._targets.keep_to(dict(zip(JOINTS, status.limb_range, strict=True)), status.region)
        angles = sample.angles["shoulder"], sample.angles["elbow"]
        shown, reached = self._targets.update(tally.step_to(sample.time), angles, given)
        record = tally.add(conditions, sample, int(shown), int(reached))
        if self._wearer.store and tally.whole.duration:
            self.writer.submit(Store(self._wearer.store), record)

    def picture(self) -> dict[str, Any]:
        whole, targets = self._tally.whole, self._targets
        return {
            "lengths": targets.lengths,
            "target": targets.target,
            "duration": round(whole.duration),
            "reached": whole.targets_reached,
            "shown": whole.targets_shown,
        }

    def _new_targets(self) -> ReachTargets:
        robot = self._robot
        ranges = dict(zip(JOINTS, robot.limb_range, strict=True))
        lengths = robot.upper_arm, robot.handle_distance
        return ReachTargets(
            lengths, ranges, own_targets=not self._is_simulated, undriven=robot.description.undriven
        )
