"""All of the library that runs for each EMG block on a live robot, with a `motion` profile and the defaults.

That is the signal monitor, the estimator, the admittance, the gate's checks of each input, every monitor, PD
and gravity, and the refusals that the gate's status shows. ROS and its messages are left out: see
graph_latency.py. The inputs are replayed from the in-process loop, in which a simulated wearer reaches.
"""

from typing import NamedTuple

import numpy as np

from myoexo.control.admittance import AdmittanceSettings, arm_admittance
from myoexo.control.position_controller import PositionController
from myoexo.estimators.profile import Profile
from myoexo.live.adaptation.gain_adaptation import GainAdaptation
from myoexo.live.adaptation.settings import AdaptationSettings
from myoexo.live.estimation import Estimation
from myoexo.live.settings import EstimatorSettings
from myoexo.recordings.emg_table import EmgLayout, EmgTable
from myoexo.safety.gate import State
from myoexo.sim.loop import START_UP, TICK, ClosedLoop
from myoexo.sim.wearer import Wearer

SETTLING = round(START_UP / TICK)  # ticks before the arm is enabled


class Inputs(NamedTuple):
    emg: EmgTable
    positions: list[float]
    speeds: list[float]
    efforts: list[float]
    force: list[float]


class Replay:
    """`tick` does as the fused node does, and `estimate` only its part on the EMG; each `ticks` times."""

    def __init__(self, wearer: Wearer, profile: Profile, ticks: int) -> None:
        with ClosedLoop(wearer, profile) as loop:
            inputs, self._last_setpoint = _record(loop, ticks), loop.controller.setpoint_angles
        self._inputs, self._model = iter(inputs), loop.model
        self._estimation, self._alone = _estimation_for(profile), _estimation_for(profile)
        self._blocks = iter([(each.emg, self._model.limb_angles(each.positions)) for each in inputs])
        self._adaptation = GainAdaptation(self._estimation, self._model, AdaptationSettings())
        self.controller = controller = PositionController(self._model)
        errors = self._estimation.drive.torque_error
        controller.set_profile("", profile.range_of_motion, errors, profile.region)
        self._admittance = arm_admittance(controller.limb_range, AdmittanceSettings())
        for _ in range(SETTLING):
            self.tick()
            self.estimate()
        controller.enable(inputs[SETTLING - 1].emg.stamp)

    def estimate(self) -> None:
        self._alone.step(*next(self._blocks))

    def tick(self) -> None:
        emg, positions, speeds, efforts, force = next(self._inputs)
        now, controller, admittance = emg.stamp, self.controller, self._admittance
        is_active = controller.state is State.ACTIVE
        controller.receive_joints(now, now, self._model.joints, positions, speeds, efforts)
        controller.receive_force(now, now, force)
        estimate = self._estimation.step(emg, self._model.limb_angles(positions))
        controller.receive_signal(now, now, self._estimation.problem)
        if estimate:
            controller.receive_torque(now, now, estimate.net.tolist())
            goal = admittance.step(now, estimate.muscle, estimate.weight, estimate.angles, active=is_active)
            angles, speeds = goal.angles.tolist(), goal.speeds.tolist()
            controller.receive_reference(now, now, angles, speeds, 0.0, admittance.neutral_torque)
        controller.step(now)
        controller.enable_refusal(now)
        controller.lower_refusal(now)
        self._adaptation.step(estimate, None, assisting=is_active, payload=0.0)

    def check(self) -> None:
        """After the last tick. A gate in a fault has less to do, and would flatter the figure."""
        controller = self.controller
        if controller.state is not State.ACTIVE or not np.allclose(
            controller.setpoint_angles, self._last_setpoint
        ):
            raise SystemExit(f"the replay has left the loop's course: {controller.state} {controller.fault}")


def _estimation_for(profile: Profile) -> Estimation:
    estimation = Estimation(EstimatorSettings(), simulated=True)
    estimation.set_profile(profile)
    return estimation


def _record(loop: ClosedLoop, ticks: int) -> list[Inputs]:
    joints, efforts, forces, inputs = [], [], [], []
    for topic, sent in ((loop.joints, joints), (loop.efforts, efforts), (loop.force, forces)):
        topic.fault = lambda message, sent=sent: sent.append(message) or message
    layout, samples = EmgLayout(loop.wearer.channels, loop.wearer.rate), 0
    for tick in range(SETTLING + ticks):
        if tick == SETTLING:
            loop.controller.enable(loop.time)
        loop.tick()
        emg = EmgTable(layout, loop.emg_block, samples, loop.time)
        samples += len(loop.emg_block)
        inputs.append(Inputs(emg, *map(list, joints[-1]), list(efforts[-1]), forces[-1].tolist()))
    return inputs
