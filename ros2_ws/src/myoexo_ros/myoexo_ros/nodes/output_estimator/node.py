"""The node. It publishes nothing that a gate or a robot could follow."""

from typing import Any

import scipy.signal  # noqa: F401  (a second to load: too long to leave until the first block)
from std_msgs.msg import String

from myoexo.errors import MyoexoError
from myoexo.estimators.profile import Profile
from myoexo.live.estimates.lsl_outlet import LslOutlet
from myoexo.recordings.emg_table import read_emg_table
from myoexo_ros import topics
from myoexo_ros.config import Config, estimator_broadcasts
from myoexo_ros.interfaces.messages import ERROR, OK, WARN, diagnostic
from myoexo_ros.interfaces.status import Verdict, fingerprint
from myoexo_ros.loaders import output_estimation
from myoexo_ros.nodes.common.graph_node import GraphNode
from myoexo_ros.nodes.output_estimator.angle_feeds import angle_feed
from myoexo_ros.nodes.output_estimator.feedback_stage import FeedbackStage
from myoexo_ros.realtime.executor import take
from myoexo_ros.realtime.tick_statistics import TickStatistics

SILENCE_PERIOD = 0.05  # s between NaNs while no EMG comes, for readers that keep the last value


class OutputEstimatorNode(GraphNode):
    sections = ("profile", "estimates", "angles", "feedback")
    priority = 43

    def __init__(self, name: str, config: Config) -> None:
        super().__init__(name, config)
        self._unaltered, self._estimation, self._angles = output_estimation(self.config)
        self._angle_feed = angle_feed(self, self._angles)
        outlet, announce = self.config.estimates.lsl_outlet, estimator_broadcasts(self.config)
        self._outlet = LslOutlet(outlet, self._unaltered.outputs, announce=announce) if outlet else None
        self._feedback = FeedbackStage(self, self._estimation, self._unaltered)
        self._tick_statistics = TickStatistics(self.config.graph.rate)
        self._estimates = self.joint_state_publisher(topics.ESTIMATES)
        self._excitations = self.joint_state_publisher(topics.EXCITATION)
        self._postures = self.joint_state_publisher(topics.ANGLES)
        self._profiles, self._verdicts = self.publisher(topics.PROFILE), self.publisher(topics.VERDICT)
        self._loads, self._verdict = 0, Verdict(profile="", problem="")
        self._blocks = self.subscribe(topics.EMG, self._on_block)
        self._announce()
        self.next_tick = self.now()

    def tick(self) -> None:
        time = self.now()
        self.next_tick = time + SILENCE_PERIOD
        if self._estimation.check_silence(time):
            self._angle_feed.idle(time)
            self._publish(time)

    def change(self, config: Config, names: list[str]) -> None:
        profile = Profile.load(config.profile) if "profile" in names else self._unaltered
        self._feedback.experiment.configure(profile, config.feedback)
        self._unaltered, self.config = profile, config
        self._feedback.announce()

    def diagnose(self) -> list[Any]:
        estimation, timing = self._estimation, self._tick_statistics.report(self.now())
        problem, monitor = estimation.problem, estimation.monitor
        if monitor and timing["rate"]:
            verdicts = dict(zip(estimation.monitored, monitor.verdicts, strict=True))
            level = ERROR if monitor.problem else OK
            signal = diagnostic("myoexo/signal", level, monitor.problem or "usable", verdicts)
        else:
            signal = diagnostic("myoexo/signal", ERROR, "no EMG arrives")
        estimator = diagnostic("myoexo/estimator", WARN if problem else OK, problem or "estimating", timing)
        return [estimator, signal, self._feedback.diagnose()]

    def close(self) -> None:
        self._estimation.refuse("the estimator has ended")
        self._feedback.close()
        self._publish(self.now())
        self._angle_feed.close()

    def _on_block(self, cloud: Any) -> None:
        """A backlog gives one estimate, of the newest EMG; but no problem within it goes untold."""
        estimation, time = self._estimation, self.now()
        stamp = None
        while cloud is not None:
            try:
                table = read_emg_table(cloud)
            except MyoexoError as error:
                estimation.refuse(str(error))
                self._publish(time)
                return
            if len(table.samples):
                self._angle_feed.read(time, stamp := table.stamp)
                estimation.step(table, time)
                if estimation.problem:
                    break
            cloud = take(self._blocks)
        if stamp is not None:
            self._tick_statistics.tick(time)
            self._publish_inputs(stamp, time)
            self._publish(stamp)

    def _publish_inputs(self, stamp: float, time: float) -> None:
        estimator, monitor = self._estimation.estimator, self._estimation.monitor
        if estimator and monitor and not monitor.problem:
            self._excitations.publish(stamp, estimator.channels, effort=estimator.excitation.tolist())
        if self._unaltered.joints and not self._angles.problem(time):
            self._postures.publish(stamp, self._unaltered.joints, position=self._angles.values.tolist())

    def _publish(self, stamp: float) -> None:
        values = self._estimation.values.tolist()
        self._estimates.publish(stamp, self._unaltered.outputs, effort=values)
        if self._outlet:
            self._outlet.push(values, max(0.0, self.now() - stamp))
        self._announce()
        self._feedback.step(stamp)

    def _announce(self) -> None:
        estimation, mark = self._estimation, self._verdict.profile
        if estimation.profile and estimation.loads != self._loads:
            self._loads, text = estimation.loads, estimation.profile.model_dump_json()
            self._profiles.publish(String(data=text))
            mark = fingerprint(text)
        if (mark, estimation.problem) != (self._verdict.profile, self._verdict.problem):
            self._verdict = Verdict(profile=mark, problem=estimation.problem)
            self._verdicts.publish(String(data=self._verdict.model_dump_json()))
