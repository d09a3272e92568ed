"""The push test's cues and its dealings with the robot, on a simulated clock."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support.protocol import CHANNELS, push_test_in
from support.wearers import new_wearer, profile_of

from myoexo import MyoexoError
from myoexo.calibration.protocol.capture import ArmSample
from myoexo.calibration.protocol.push_test import PushTest, push_cues
from myoexo.recordings.emg_table import EmgLayout, EmgTable
from myoexo.robot.model import load_robot
from myoexo.sim.loop import ClosedLoop

ROBOT = load_robot("exoskeleton")


class Idler:
    """Sends noise and never pushes."""

    def __init__(self):
        self.test, self.ticks, self._noise = PushTest(has_force_sensor=True), 0, np.random.default_rng(0)
        self.test.use_profile(profile_of())

    def start(self):
        self.test.start(self.ticks / 10, "holding", 15.0)
        return self

    def run(self, seconds, state="calibrating", sends_emg=True):
        for _ in range(round(10 * seconds)):
            self.ticks += 1
            now, samples = self.ticks / 10, self._noise.normal(0, 1e-5, (120, 4))
            block = EmgTable(EmgLayout(CHANNELS, 1200.0), samples, 120 * self.ticks, now)
            self.test.update(now, state, [block] * sends_emg, [ArmSample(now, (0, 1), (0, 0), (0, 0))])
        return self.test.status


@given(st.floats(-0.5, 2.2), st.floats(0.3, 2.3), st.floats(2, 30))
def test_in_any_pose_ten_seconds_of_cues_turn_each_joint_both_ways_and_twice_the_shoulder_alone(
    shoulder, elbow, force
):
    cues = push_cues((shoulder, elbow), force)
    assert sum(seconds for _, seconds in cues) == 10
    targets = np.array([cue.target for cue, _ in cues if cue.task == "reach"])
    assert np.linalg.norm(targets, axis=1).max() <= 30 + 1e-9
    q = ROBOT.configuration((shoulder, elbow))
    torques = np.array([ROBOT.limb_torque(q, (forward, 0.0, up)) for forward, up in targets])
    assert np.sign(torques[:, 1].round(6)).tolist() == [1, 0, -1, 0]
    assert torques[1, 0] > 0 > torques[3, 0]


@pytest.mark.parametrize(("wiring", "leads"), [((0, 1, 2, 3), ()), ((1, 0, 2, 3), ("biceps", "triceps"))])
def test_the_simulated_wearer_does_it_in_the_robot_which_keeps_its_pose(wiring, leads):
    with ClosedLoop(new_wearer(), profile_of()) as loop:
        loop.run(1.0)
        held = loop.controller.setpoint_angles
        verdict = push_test_in(loop, profile_of(), wiring).status.verdict
        assert (verdict.finding, verdict.leads) == ("swapped" if leads else "sound", leads)
        assert loop.time == pytest.approx(11.0, abs=0.2)
        assert loop.controller.state == "holding"
        assert loop.controller.setpoint_angles == pytest.approx(held, abs=0.01)


def test_the_verdict_waits_until_the_robot_is_handed_back_and_goes_with_its_profile():
    idler = Idler().start()
    assert idler.run(4.2).remaining == 6.0
    status = idler.run(7.0)
    assert (status.running, status.verdict, idler.test.wants_robot) == (True, None, False)
    assert idler.test.cue.task == "idle"
    assert "too little" in idler.run(0.1, "holding").verdict.message
    idler.test.use_profile(profile_of())
    assert idler.test.status.verdict
    idler.test.use_profile(profile_of().changed(method="another"))
    assert idler.test.status.verdict is None


@pytest.mark.parametrize(
    ("mishap", "reason"),
    [({"state": "fault"}, "stopped"), ({"state": "lowering"}, "stopped"), ({"sends_emg": False}, "no EMG")],
)
def test_a_test_that_is_cut_short_says_why_and_leaves_the_last_verdict(mishap, reason):
    idler = Idler().start()
    idler.run(11.0)
    before = idler.run(0.1, "holding").verdict
    idler.start().run(3.0)
    status = idler.run(1.0, **mishap)
    assert reason in status.interruption and not status.running and not idler.test.wants_robot
    assert status.verdict is before is not None


def test_a_change_of_profile_or_a_robot_that_does_not_answer_ends_the_test():
    idler = Idler().start()
    assert "stayed in the state holding" in idler.run(3.2, "holding").interruption
    idler.start().run(3.0)
    idler.test.use_profile(None)
    assert (idler.test.wants_robot, idler.test.status.interruption) == (False, "the profile changed")


@pytest.mark.parametrize("state", ["starting", "active", "lowering", "fault"])
def test_it_starts_only_from_holding(state):
    with pytest.raises(MyoexoError, match=f"state is {state}, not holding"):
        Idler().test.start(0.0, state, 15.0)


def test_it_needs_a_force_sensor_and_a_profile_of_what_the_handle_measures():
    wiring = profile_of().wiring.model_copy(update={"targets": {"grip": None}})
    grip = profile_of().model_copy(update={"wiring": wiring})
    for has_sensor, profile, why in (
        (False, grip, "no force sensor"),
        (True, None, "no profile"),
        (True, grip, "grip"),
    ):
        test = PushTest(has_force_sensor=has_sensor)
        test.use_profile(profile)
        assert why in test.status.unavailable
        with pytest.raises(MyoexoError, match=why):
            test.start(0.0, "holding", 15.0)
