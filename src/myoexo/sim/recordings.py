"""A simulated wearer's calibration recordings, made quickly: the robot is ideal, so no plant is run."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from myoexo.arrays import FloatArray
from myoexo.calibration.calibrate import CalibrationOptions, calibrate
from myoexo.calibration.column_matching import arm_model_for
from myoexo.calibration.protocol.capture import robot_columns
from myoexo.calibration.protocol.cue import DIRECTIONS, TURNS
from myoexo.calibration.protocol.plan import Ranges, robot_ranges, within_ranges
from myoexo.calibration.protocol.settings import ProtocolSettings
from myoexo.calibration.protocol.sweep.effort import EffortCue, ShownStrength
from myoexo.calibration.protocol.sweep.path import LIMP, PARTS, SweepPath
from myoexo.calibration.protocol.sweep.push import LimpTorque
from myoexo.calibration.protocol.sweep.range import Rig, sweep_range
from myoexo.estimators.profile import Profile
from myoexo.progress import Progress, no_progress
from myoexo.recordings.recording import Recording
from myoexo.robot.felt_force import flexing_direction, force_of, has_motor
from myoexo.robot.model import RobotModel, load_robot
from myoexo.sim.cues import FollowForce, Limp, MaximalEffort, PushHandle, Rest, WearerCue
from myoexo.sim.reaching_targets import SAGITTAL
from myoexo.sim.wearer.anatomy import JOINTS
from myoexo.sim.wearer.arm import Arm, Pair
from myoexo.sim.wearer.motor_control import Percept
from myoexo.sim.wearer.person import PERIOD, Wearer

MVC_POSE = (0.0, np.pi / 2)
SETTLING = 1.5  # s in a new pose before recording
REST_BEFORE, PUSH, REST_AFTER = 0.3, 1.5, 0.9  # s of one trial
MVC_BREAK, MVC_EFFORT = 0.8, 2.0  # s

# A cue, for how many seconds, and its trial number.
Script = Sequence[tuple[WearerCue, float, int]]


class SimulatedRecordings(NamedTuple):
    """`training` and `validation` hold a recording for each pose, with a trial in each direction."""

    mvc: Recording
    training: list[Recording]
    validation: list[Recording]


class SimulatedSweep(NamedTuple):
    """A recording for each part. `training` begins with the limp arm; `strength` sized the cue."""

    training: list[Recording]
    validation: list[Recording]
    strength: ShownStrength


def simulated_recordings(
    wearer: Wearer,
    *,
    poses: Sequence[Pair] | None = None,
    force: float | None = None,
    progress: Progress = no_progress,
    robot: RobotModel | None = None,
) -> SimulatedRecordings:
    """The protocol of Buongiorno et al. 2018, section 2.3, with shorter rests. `wearer` is left as it is.

    Args:
        poses: (shoulder, elbow) in rad; by default the guided protocol's five.
        force: N; by default the protocol's.
        robot: One that fits the wearer; by default the `exoskeleton`.
    """
    protocol = ProtocolSettings()
    sitter, model = _on_another_visit(wearer), robot or robot_for(wearer)
    poses = [within_ranges(pose, robot_ranges(model)) for pose in protocol.poses] if poses is None else poses
    force = protocol.force if force is None else force
    order = np.random.default_rng([wearer.settings.seed, 3, wearer.visit])
    mvc_pose = model.on_robot(MVC_POSE)

    script: list[tuple[WearerCue, float, int]] = []
    for trial, direction in enumerate(_directions(model, mvc_pose)):
        script += [(Limp(), MVC_BREAK, trial), (MaximalEffort(*direction), MVC_EFFORT, trial)]
    recordings = SimulatedRecordings(record_held_pose(sitter, model, mvc_pose, script, "mvc"), [], [])
    trial = 0
    for number, pose in enumerate(poses, start=1):
        record_held_pose(sitter, model, pose, [(Limp(), 0.7, 0), (Rest(), SETTLING, 0)], "settling")
        for repetition, into in enumerate((recordings.training, recordings.validation), start=1):
            script = []
            for forward, up in (force * order.permutation(_directions(model, pose))).tolist():
                push = PushHandle(forward, up)
                script += [(Rest(), REST_BEFORE, trial), (push, PUSH, trial), (Rest(), REST_AFTER, trial)]
                trial += 1
            into.append(record_held_pose(sitter, model, pose, script, f"pose{number}_rep{repetition}"))
        progress(number / len(poses))
    return recordings


def _directions(model: RobotModel, pose: Pair) -> list[Pair]:
    if not model.description.undriven:
        return list(DIRECTIONS.values())
    forward, up = flexing_direction(model, pose)
    return [(sign * forward, sign * up) for sign in TURNS.values()]


def simulated_sweep(
    wearer: Wearer,
    *,
    ranges: Ranges | None = None,
    force: float | None = None,
    progress: Progress = no_progress,
    robot: RobotModel | None = None,
) -> SimulatedSweep:
    """The moving protocol, on a robot that keeps exactly to its path. `wearer` is left as it is.

    Args:
        ranges: The lowest and highest angle of shoulder and elbow, in rad; by default the protocol's.
        force: The most that the cue may grow to, in N; by default the protocol's.
        robot: One that fits the wearer; by default the `exoskeleton`. It is lent a sensor if it has none.
    """
    sitter, model, protocol = _on_another_visit(wearer), robot or robot_for(wearer), ProtocolSettings()
    if not (description := model.description).has_sensor:
        model = RobotModel(description.changed(sensor_frame=description.handle_frame), model.urdf)
    ranges = ranges or sweep_range(Rig(model), wearer.body, robot_ranges(model), protocol.sweep_range)
    force = protocol.force if force is None else force
    record_held_pose(sitter, model, SweepPath(PARTS[LIMP], ranges).pose(0.0), [(Limp(), 0.7, 0)], "settling")
    limp, strength = None, ShownStrength()
    recordings: dict[str, list[Recording]] = {"training": [], "validation": []}
    for number, (name, part) in enumerate(PARTS.items(), start=1):
        cue = EffortCue(model, limp, strength, force) if limp else None
        recording = record_path(sitter, model, SweepPath(part, ranges), cue, f"sweep_{name}")
        recordings[part.role].append(recording)
        limp, strength = limp or LimpTorque.fit(recording), cue.strength if cue else strength
        progress(number / len(PARTS))
    return SimulatedSweep(recordings["training"], recordings["validation"], strength)


def simulated_profile(
    wearer: Wearer, method: str = "linear", progress: Progress = no_progress, robot: RobotModel | None = None
) -> Profile:
    """Calibrate on the wearer's training recordings, knowing only their mass and segment lengths.

    `motion` is fitted to the sweep, with no maximal contraction; the other methods to the paper's protocol.
    """
    return simulated_calibration(wearer, method, progress, robot)[0]


def simulated_calibration(
    wearer: Wearer, method: str, progress: Progress, robot: RobotModel | None = None
) -> tuple[Profile, list[Recording]]:
    """As `simulated_profile`, with the recordings that were held out."""
    limb = arm_model_for(wearer.channels, robot.description.driven_limbs if robot else ())
    options = CalibrationOptions(model=limb, method=method, body=wearer.body)
    if method == "motion":
        sweep = simulated_sweep(wearer, progress=progress, robot=robot)
        return calibrate(sweep.training, options), sweep.validation
    recordings = simulated_recordings(wearer, progress=progress, robot=robot)
    return calibrate(recordings.training, options, mvc=[recordings.mvc]), recordings.validation


def _on_another_visit(wearer: Wearer) -> Wearer:
    fresh = wearer.settings.changed(impairments=wearer.settings.impairments.at_calibration)
    sitter = Wearer(fresh, wearer.visit + 1)
    sitter.electrodes.gains[:] = wearer.electrodes.gains
    return sitter


def robot_for(wearer: Wearer, robot: str = "exoskeleton", undriven_angle: float | None = None) -> RobotModel:
    """The robot, with its links adjusted to the wearer."""
    return load_robot(robot, wearer.body.upper_arm, wearer.body.forearm, undriven_angle)


def record_held_pose(wearer: Wearer, model: RobotModel, pose: Pair, script: Script, name: str) -> Recording:
    """Follow cues against a rigid handle, which takes all that the muscles give beyond the arm's weight."""
    q = model.configuration(pose)
    hand, jacobian = model.handle_position(q)[SAGITTAL], model.limb_jacobian(q)[SAGITTAL]
    driven = has_motor(model)
    to_force = np.linalg.pinv((jacobian * driven).T)
    wearer.arm.angles, wearer.arm.speeds = pose, (0.0, 0.0)
    weight = np.array(wearer.arm.weight(*pose))
    emg, torques, trials = [], [wearer.torque - weight], []
    samples = 0
    for cue, seconds, trial in script:
        wearer.cue = cue
        for _ in range(round(seconds / PERIOD)):
            wearer.act(Percept(hand, jacobian, to_force @ torques[-1], has_motor=driven))
            due = round(len(torques) * PERIOD * wearer.rate)
            emg.append(wearer.emg(due - samples))
            trials.append(trial)
            torques.append(wearer.torque - weight)
            samples = due
    time = np.arange(samples) / wearer.rate
    columns = {f"emg_{name}": values for name, values in zip(wearer.channels, np.vstack(emg).T, strict=True)}
    decided = (np.arange(len(torques)) - 0.5) * PERIOD
    for joint, angle, torque in zip(JOINTS, pose, np.transpose(torques), strict=True):
        columns[f"angle_{joint}"] = np.full(samples, angle)
        if joint != model.description.undriven:
            columns[f"torque_{joint}"] = np.interp(time, decided, torque)
    return Recording(name, time, columns, trial=np.repeat(trials, [len(block) for block in emg]))


def record_path(
    wearer: Wearer, model: RobotModel, path: SweepPath, cue: EffortCue | None, name: str
) -> Recording:
    """Move the arm along a path, limp if there is no cue. The handle takes what the movement leaves over."""
    decided = np.arange(round(path.duration / PERIOD)) * PERIOD
    poses = np.array([path.pose(time) for time in decided])
    speeds = np.gradient(poses, PERIOD, axis=0)
    accelerations = np.gradient(speeds, PERIOD, axis=0)
    emg, torques, forces, driven = [], [], [], has_motor(model)
    samples = 0
    for step, time in enumerate(decided):
        wearer.arm.angles, wearer.arm.speeds = tuple(poses[step].tolist()), tuple(speeds[step].tolist())
        q = model.configuration(poses[step])
        hand, jacobian = model.handle_position(q)[SAGITTAL], model.limb_jacobian(q)[SAGITTAL]
        torques.append((wearer.torque - _inverse_dynamics(wearer.arm, accelerations[step])) * driven)
        forces.append(force_of(jacobian * driven, torques[-1]))
        push = cue.step(PERIOD, wearer.arm.angles, path.beat(time), torques[-1]) if cue else None
        wearer.cue = FollowForce(*push.target, push.neutral) if push else Limp()
        wearer.act(Percept(hand, jacobian, forces[-1], has_motor=driven))
        due = round((step + 1) * PERIOD * wearer.rate)
        emg.append(wearer.emg(due - samples))
        samples = due
    time = np.arange(samples) / wearer.rate
    columns = {f"emg_{name}": values for name, values in zip(wearer.channels, np.vstack(emg).T, strict=True)}
    measured = robot_columns(np.hstack([poses, torques, forces]), model.description.driven_limbs)
    for column, values in measured.items():
        # A muscle's torque lasts from one decision to the next, and is read at the second.
        columns[column] = np.interp(time, decided - (0 if column.startswith("angle") else PERIOD / 2), values)
    return Recording(name, time, columns)


def _inverse_dynamics(arm: Arm, accelerations: FloatArray) -> FloatArray:
    """The torques (N·m) that give the arm these accelerations, which are affine in the torques."""
    free, *driven = np.array([arm.accelerations(unit) for unit in ((0.0, 0.0), (1.0, 0.0), (0.0, 1.0))])
    return np.linalg.solve((driven - free).T, accelerations - free)
