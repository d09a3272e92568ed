"""The estimator with its topics. It runs in `torque_estimator`, or fused into `position_controller`."""

import json
from functools import partial
from typing import Any

import scipy.signal  # noqa: F401  (a second to load: too long to leave until the first block)
from std_msgs.msg import String

from myoexo.arrays import FloatArray
from myoexo.errors import MyoexoError
from myoexo.estimators.profile import Profile
from myoexo.live.estimation import Estimate, Estimation
from myoexo.robot.description import LIMB_JOINTS
from myoexo_ros import topics, wire
from myoexo_ros.clock import now
from myoexo_ros.loop import take
from myoexo_ros.messages import ERROR, OK, WARN, diagnostic
from myoexo_ros.node import GraphNode
from myoexo_ros.pace import Pace
from myoexo_ros.status import Verdict, fingerprint


class EstimatorStage:
    """`stamp` is that of the newest EMG block, and `verdict` is as last published."""

    def __init__(self, node: GraphNode) -> None:
        self._estimation = Estimation(node.config.estimator, simulated=node.config.graph.simulated)
        self._pace = Pace(node.config.graph.rate)
        self._profile_json = self._bad_profile = ""
        self.stamp = 0.0
        self.verdict = Verdict(profile="", problem="")
        self._verdicts = node.publisher(topics.VERDICT)
        self._torques = node.publisher(topics.TORQUE)
        self._weights = node.publisher(topics.LIMB_WEIGHT)
        self._excitations = node.publisher(topics.EXCITATION)
        self._stiffnesses = node.publisher(topics.STIFFNESS)
        is_replay = node.config.emg.source == "replay"
        self._take_recorded = node.poll(topics.RECORDED_ANGLES, raw=True) if is_replay else None
        self._announce(self._estimation.problem, renew=True)

    def load(self, profile_json: str) -> None:
        """An empty text unloads the profile."""
        if profile_json == self._profile_json:
            return
        self._profile_json, self._bad_profile = profile_json, ""
        try:
            self._estimation.set_profile(Profile.parse(json.loads(profile_json)) if profile_json else None)
        except ValueError as error:
            self._estimation.set_profile(None)
            self._bad_profile = f"the estimator cannot use the profile: {error}"
        self._announce(self._estimation.problem, renew=True)

    def consume(self, cloud: bytes | None, subscription: Any, angles: FloatArray | None) -> Estimate | None:
        """Take this block and all behind it, so that a backlog gives one estimate, of the newest EMG."""
        estimate = None
        if self._take_recorded and (serialized := self._take_recorded()):
            recorded = wire.joint_state(serialized)
            self._estimation.recorded_angles = dict(zip(recorded.name, recorded.position, strict=False))
        while cloud is not None:
            try:
                table = wire.emg_cloud(cloud)
            except MyoexoError as error:
                self._announce(str(error))
                return None
            if len(table.samples):
                estimate, self.stamp = self._estimation.step(table, angles), table.stamp
                self._announce(self._estimation.problem)
                if self.verdict.problem:  # the gate must learn of it, even if the next block is good
                    break
            cloud = take(subscription)
        self._pace.tick(now())
        return estimate

    def publish(self, estimate: Estimate | None) -> None:
        if estimate:
            stamp, angles, _, weight, stiffness = estimate
            pack = partial(wire.pack_joint_state, stamp, LIMB_JOINTS)
            self._torques.publish(pack(position=angles.tolist(), effort=estimate.net.tolist()))
            # Second, since the arm waits for the torque.
            self._weights.publish(pack(effort=weight.tolist()))
            if stiffness is not None:
                self._stiffnesses.publish(pack(effort=stiffness.tolist()))
        if estimator := self._estimation.estimator:
            excitation = estimator.excitation.tolist()
            self._excitations.publish(
                wire.pack_joint_state(self.stamp, estimator.channels, effort=excitation)
            )

    def diagnose(self) -> list[Any]:
        problem, monitor = self.verdict.problem, self._estimation.monitor
        pace = self._pace.report(now())
        statuses = [diagnostic("myoexo/estimator", WARN if problem else OK, problem or "estimating", pace)]
        if monitor and pace["rate"]:
            verdicts = dict(zip(self._estimation.monitored, monitor.verdicts, strict=True))
            level = ERROR if monitor.problem else OK
            statuses.append(diagnostic("myoexo/signal", level, monitor.problem or "usable", verdicts))
        else:
            statuses.append(diagnostic("myoexo/signal", ERROR, "no EMG arrives"))
        return statuses

    def _announce(self, problem: str, *, renew: bool = False) -> None:
        problem = self._bad_profile or problem
        if renew or problem != self.verdict.problem:
            self.verdict = Verdict(profile=fingerprint(self._profile_json), problem=problem)
            self._verdicts.publish(String(data=self.verdict.model_dump_json()))
