"""The selected wearer, the session that may still be added to, and the fits that came from it."""

import shutil
from pathlib import Path

from myoexo.calibration.protocol import plan
from myoexo.calibration.protocol.plan import Ranges, Trial
from myoexo.calibration.protocol.settings import ProtocolSettings
from myoexo.calibration.protocol.store import (
    PROFILE,
    REPORT,
    RESULT,
    Session,
    SessionIndex,
    Store,
    StoredFit,
    SweepRecord,
    WearerRecord,
    fits_in,
    new_numbered_folder,
)
from myoexo.calibration.protocol.sweep.path import QUICK_PARTS, sweep_plan
from myoexo.calibration.protocol.sweep.push import LimpTorque
from myoexo.calibration.protocol.sweep.range import Rig, sweep_range
from myoexo.errors import MyoexoError
from myoexo.estimators.profile import Profile
from myoexo.files import atomic_path

ONE_POSE = 0.2  # rad; a profile whose region is narrower has nothing to sweep


class SelectedWearer:
    """Times are seconds since 1970.

    Attributes:
        active_profile: The profile that the robot uses, which is taken to be this wearer's.
        range_of_motion: The wearer's own limits; for a joint that has none, the active profile's.
    """

    def __init__(self, settings: ProtocolSettings, robot_ranges: Ranges, now: float) -> None:
        self.settings = settings
        self.store = Store(settings.store)
        self.record = self.store.find(settings.wearer) or WearerRecord.parse({"name": settings.wearer})
        self.folder = self.store.folder_of(self.record.name)
        self.active_profile: Path | None = None
        self.range_of_motion = self.record.range_of_motion
        self._robot_ranges, self._joints = robot_ranges, plan.driven_joints(robot_ranges)
        self.session = Session.newest(self.folder)
        self.review_session(now)

    def note_profile(self, path: Path | None, range_of_motion: Ranges) -> None:
        self.active_profile = path
        self.range_of_motion = {**range_of_motion, **self.record.range_of_motion}

    def review_session(self, now: float) -> None:
        """Let go of a session that is too old or another robot's. Keep its poses in the range of today."""
        ranges = self._ranges()
        if self.session and now - self.session.index.started > self.settings.session_life:
            self.session = None
        if self.session and self.session.index.joints != self._joints:
            self.session = None
        if self.session:
            trials = tuple(
                trial.changed(pose=plan.within_ranges(trial.pose, ranges)) if trial.pose else trial
                for trial in self.session.trials
            )
            if trials != self.session.trials:
                self.session.set_trials(trials)

    def plan_contractions(self, now: float) -> None:
        """Maximal contractions always open a new session: the electrodes may be new."""
        self._begin(SessionIndex(started=now, trials=tuple(plan.contraction_plan(self._joints))))

    def plan_targets(self, now: float) -> None:
        """Add the force targets, unless some are still to do. Earlier targets stay in their own session."""
        self.review_session(now)
        session, targets = self.session, plan.target_plan(self.settings, self._ranges())
        if session is None or session.index.is_quick or session.index.sweep:
            self._begin(SessionIndex(started=now, trials=(Trial(role="baseline"), *targets)))
        elif not any(trial.pose for trial in session.trials):
            session.set_trials([*session.trials, *targets])
        elif session.next_trial is None:
            contractions = [trial for trial in session.trials if trial.pose is None]
            self._begin(session.index.changed(trials=(*contractions, *targets)), session)

    def plan_sweep(self, now: float, rig: Rig) -> None:
        """A sweep always opens a new session."""
        ranges = self.sweep_range(rig)
        self._begin(
            SessionIndex(started=now, trials=tuple(sweep_plan(ranges)), sweep=self._new_sweep(ranges))
        )

    def sweep_range(self, rig: Rig, within: Ranges | None = None) -> dict[str, tuple[float, float]]:
        """What a sweep would cover now."""
        wanted = self.settings.sweep_range
        for joint, (low, high) in wanted.items():
            least, most = (within or {}).get(joint, (low, high))
            wanted[joint] = max(low, least), min(high, most)
        return sweep_range(rig, self.record.body, self._ranges(), wanted)

    def plan_quick(self, now: float, rig: Rig) -> None:
        """A `motion` profile gets a short sweep: in one pose its own error would pass for a new gain."""
        profile = Profile.load(self.earlier_profile())
        trials, sweep = plan.quick_plan(self.settings, self._ranges()), None
        regions = [bounds for joint, bounds in profile.region.items() if joint in self._joints]
        if profile.method == "motion" and all(high - low > ONE_POSE for low, high in regions):
            sweep = self._new_sweep(self.sweep_range(rig, profile.region))
            trials = sweep_plan(sweep.range, QUICK_PARTS)
        self._begin(SessionIndex(started=now, is_quick=True, trials=tuple(trials), sweep=sweep))

    def earlier_profile(self) -> Path:
        """What a quick recalibration starts from."""
        if self.active_profile:
            return self.active_profile
        if accepted := self.accepted():
            return accepted[-1].folder / PROFILE
        raise MyoexoError(f"{self.record.name} has no earlier calibration; do a full one")

    def fits(self) -> list[StoredFit]:
        return fits_in(self.session.folder / "fits") if self.session else []

    def accepted(self) -> list[StoredFit]:
        return fits_in(self.folder / "accepted")

    def stage(self, fit: StoredFit) -> Path:
        """Copy a fit, with the wearer's range of motion, to a folder that counts once `commit` is called."""
        profile = Profile.load(fit.folder / PROFILE)
        profile = profile.changed(range_of_motion={**profile.range_of_motion, **self.range_of_motion})
        folder = new_numbered_folder(self.folder / "accepted")
        profile.save(folder / PROFILE)
        with atomic_path(folder / REPORT) as scratch:
            shutil.copyfile(fit.folder / REPORT, scratch)
        return folder

    def commit(self, fit: StoredFit, staged: Path) -> None:
        fit.result.save(staged / RESULT)

    def _new_sweep(self, ranges: Ranges) -> SweepRecord:
        return SweepRecord(range=dict(ranges), limp=LimpTorque.of_body(self.record.body, self._joints))

    def _begin(self, index: SessionIndex, earlier: Session | None = None) -> None:
        if self.store.find(self.record.name) is None:
            self.store.save(self.record)
        self.session = Session.begin(self.folder, index.changed(joints=self._joints), earlier)

    def _ranges(self) -> Ranges:
        return plan.common_ranges(self._robot_ranges, self.range_of_motion)
