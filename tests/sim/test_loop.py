import copy

import numpy as np
import pytest
from support.wearers import new_wearer, profile_of

from myoexo.calibration.calibrate import CalibrationOptions, calibrate
from myoexo.calibration.column_matching import arm_model_for
from myoexo.errors import MyoexoError
from myoexo.safety.gate import State
from myoexo.sim.cues import Limp, Reach
from myoexo.sim.loop import ClosedLoop, LoopSettings, SimulatedTopic
from myoexo.sim.reaching import log_reaching, run_reaching
from myoexo.sim.reaching_log import score_reaching
from myoexo.sim.recordings import simulated_recordings


@pytest.mark.parametrize("robot", ["exoskeleton", "two_joint"])
def test_targets_are_reached_with_late_and_jittery_emg(robot):
    settings = LoopSettings(robot=robot, emg_latency=0.01, emg_jitter=0.02)
    log = run_reaching(new_wearer(), profile_of(), 2, settings).log
    assert (log.fault, score_reaching(log).reached) == ("", 2)


def test_with_the_emg_cut_off_from_intent_no_target_is_reached():
    with ClosedLoop(new_wearer(), profile_of()) as loop:
        loop.start()
        bystander = copy.deepcopy(loop.wearer)  # goes on merely carrying the arm
        loop.emg.fault = lambda block: bystander.emg(len(block))
        score = score_reaching(log_reaching(loop, 2).log)
    assert score.reached == 0 and "the EMG says" in loop.controller.fault.cause


def test_lost_emg_holds_where_a_relaxed_arm_sinks():
    def sinking(lose_emg):
        with ClosedLoop(new_wearer(), profile_of()) as loop:
            loop.start()
            loop.directs_wearer, loop.wearer.cue = False, Limp()
            loop.emg.fault = (lambda block: None) if lose_emg else None
            before = loop.angles
            loop.run(2.0)
            return (before - loop.angles).max(), loop.controller.state

    (lost, lost_state), (relaxed, relaxed_state) = sinking(True), sinking(False)
    assert lost < 0.045 and lost_state is State.FAULT
    assert relaxed > 0.2 and relaxed_state is State.ACTIVE


def test_a_supported_arm_at_rest_does_not_drift():
    settings = LoopSettings.parse({"admittance": {"support": 1.0}})
    with ClosedLoop(new_wearer(), profile_of(), settings) as loop:
        loop.directs_wearer, loop.wearer.cue = False, Limp()
        loop.start()
        before = loop.angles
        loop.run(6.0)
        assert loop.controller.state is State.ACTIVE
        assert np.degrees(np.abs(loop.angles - before)).max() < 0.2


def test_an_elbow_profile_moves_the_elbow_alone():
    with ClosedLoop(new_wearer(), profile_of(model="elbow")) as loop:
        loop.start()
        shoulder, elbow = loop.angles
        hand = loop.model.handle_position(loop.model.configuration((shoulder, elbow + 0.4)))
        loop.directs_wearer, loop.wearer.cue = False, Reach(hand[0], hand[2])
        loop.run(3.5)
        assert loop.angles[0] == pytest.approx(shoulder, abs=0.02)
        assert loop.angles[1] == pytest.approx(elbow + 0.4, abs=0.1)


def test_six_electrodes_drive_the_arm_and_a_flat_sixth_holds_it():
    wearer = new_wearer(further_electrodes=("brachialis", "triceps_lateral"))
    recordings = simulated_recordings(wearer, poses=[(0.2, 1.2), (0.7, 1.5)])
    options = CalibrationOptions(model=arm_model_for(wearer.channels), method="linear", body=wearer.body)
    profile = calibrate(recordings.training, options, mvc=[recordings.mvc])
    assert profile.channels == wearer.channels
    with ClosedLoop(wearer, profile) as loop:
        loop.start()
        assert score_reaching(log_reaching(loop, 1).log).reached == 1
        wearer.electrodes.gains[5] = 0.0
        loop.run(0.5)
        assert "triceps_lateral is flat" in loop.controller.fault.cause


@pytest.mark.parametrize("is_guarded", [True, False])
def test_a_wearer_who_reaches_high_stays_near_the_calibrated_poses_unless_the_guard_is_lifted(is_guarded):
    settings = LoopSettings.parse({"controller": {"region_guard": is_guarded}})
    with ClosedLoop(new_wearer(), profile_of(), settings) as loop:
        loop.start()
        hand = loop.model.handle_position(loop.model.configuration((1.35, 1.2)))
        loop.directs_wearer, loop.wearer.cue = False, Reach(hand[0], hand[2])
        highest = max(loop.tick() or loop.angles[0] for _ in range(600))
        assert highest > 1.0 and (highest < 0.79 + np.radians(18)) == is_guarded
        assert (loop.worn.targets.limb_range[0][1] < 0.79 + np.radians(18)) == is_guarded


def test_a_range_of_motion_narrower_than_its_margins_holds_that_joint():
    with ClosedLoop(new_wearer(), profile_of().changed(range_of_motion={"shoulder": (0.3, 0.4)})) as loop:
        loop.start()
        loop.run(1.0)
        assert loop.angles[0] == pytest.approx(0.35, abs=0.03) and loop.controller.state is State.ACTIVE


def test_a_run_repeats_exactly():
    def final_angles():
        with ClosedLoop(new_wearer(), profile_of(), LoopSettings(emg_jitter=0.02)) as loop:
            loop.start()
            loop.run(0.5)
            return loop.angles.tolist()

    assert final_angles() == final_angles()


def test_without_a_profile_starting_is_refused_with_the_reason():
    with ClosedLoop(new_wearer(), None) as loop, pytest.raises(MyoexoError, match="no profile"):
        loop.start()


def test_a_link_delays_within_its_bounds_and_keeps_the_order():
    topic, delays, order = SimulatedTopic(0.01, 0.02), [], []
    for tick in range(1000):
        now = tick / 1000
        if tick % 5 == 0 and tick < 900:
            topic.send(now, now, tick)
        for stamp, message in topic.receive(now):
            delays.append(now - stamp)
            order.append(message)
    assert order == list(range(0, 900, 5))
    assert 0.01 <= min(delays) < 0.015 and 0.025 < max(delays) <= 0.0301
