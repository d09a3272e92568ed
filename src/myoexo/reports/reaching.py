"""The summary and the report sections of one reaching run."""

import numpy as np

from myoexo.reports.page import COLOURS, Report, new_figure
from myoexo.robot.model import RobotModel
from myoexo.sim.exoskeleton.picture import render_robot
from myoexo.sim.reaching_log import DWELL, TOLERANCE, ReachingLog, score_reaching
from myoexo.sim.wearer.anatomy import JOINTS


def reaching_summary(log: ReachingLog) -> list[str]:
    """A few lines for the terminal."""
    lines = ["No reach was completed."]
    if log.reaches():
        score = score_reaching(log)
        rows = np.concatenate([np.arange(each.start, each.stop) for each in log.reaches()])
        gaps = (log.predicted - log.measured)[rows]
        errors = (f"{JOINTS[j]} {np.sqrt(np.nanmean(gaps[:, j] ** 2)):.2f} N·m" for j in _felt_joints(log))
        median, worst = 100 * np.percentile(score.errors, [50, 100])
        lines = [
            f"Targets reached within {100 * TOLERANCE:g} cm: {score.reached} of {len(score.errors)}",
            f"Target error: median {median:.1f} cm, worst {worst:.1f} cm",
            f"Force on the handle: mean {score.mean_force:.1f} N, peak {score.peak_force:.0f} N",
            f"Torque error, RMS: {', '.join(errors)}",
        ]
    return [*lines, f"The robot stopped: {log.fault}"] if log.fault else lines


def _felt_joints(log: ReachingLog) -> list[int]:
    return np.flatnonzero(np.isfinite(log.measured).any(axis=0)).tolist()


def add_reaching(report: Report, log: ReachingLog, model: RobotModel, heading: str = "Reaching") -> None:
    """Add the summary, the hand's path, the robot, the EMG and the torques."""
    report.heading(heading)
    for line in reaching_summary(log):
        (report.warning if line.startswith("The robot stopped") else report.paragraph)(line)
    if not log.reaches():
        return
    _add_hand_path(report, log)
    _add_signals(report, log)
    pose = log.angles[log.reaches()[-1].stop - 1]
    report.image(render_robot(model, pose), "The simulated robot and its wearer at the last target.")


def _add_hand_path(report: Report, log: ReachingLog) -> None:
    from matplotlib.patches import Circle

    figure, axes = new_figure(1, 2, height=4.2, width_ratios=(1, 1.3))
    path, distance = axes[0]
    hand, target, time = 100 * log.hand, 100 * log.target, log.time - log.time[0]
    errors = score_reaching(log).errors
    for number, (rows, error) in enumerate(zip(log.reaches(), errors, strict=True), start=1):
        colour, line = (COLOURS[2], "-") if error <= TOLERANCE else (COLOURS[1], "--")
        forward, up = target[rows.start]
        path.add_patch(Circle((forward, up), 100 * TOLERANCE, fc=f"{colour}25", ec=colour, ls=line))
        path.annotate(str(number), (forward, up), xytext=(6, 6), textcoords="offset points", weight="bold")
        path.plot(*hand[rows].T, color=COLOURS[0], lw=1.2)
        path.plot(*hand[rows.stop - 1], "o", color=COLOURS[0], ms=4)
        distance.plot(time[rows], np.linalg.norm(hand[rows] - target[rows], axis=1), color=COLOURS[0])
    path.set(xlabel="forward of the shoulder (cm)", ylabel="above the shoulder (cm)")
    path.set_aspect("equal", adjustable="datalim")
    distance.axhline(100 * TOLERANCE, color=COLOURS[2], ls=":")
    distance.set(xlabel="time (s)", ylabel="distance to the target (cm)", ylim=(0, None))
    report.figure(
        figure,
        f"The hand's path. A target is reached if the hand is within {100 * TOLERANCE:g} cm of it, "
        f"on average, over its last {DWELL:g} s; a missed one is dashed.",
    )


def _add_signals(report: Report, log: ReachingLog) -> None:
    joints = _felt_joints(log)
    figure, axes = new_figure(1 + len(joints), height=2.1 + 2.2 * len(joints), sharex=True)
    time = log.time - log.time[0]
    emg = axes[0, 0]
    for channel, excitation in zip(log.channels, log.excitation.T, strict=True):
        emg.plot(time, 100 * excitation, lw=0.9, label=channel.replace("_", " "))
    emg.set(ylabel="EMG (% of calibrated peak)", ylim=(0, None))
    for index, axis in zip(joints, axes[1:, 0], strict=True):
        axis.plot(time, log.predicted[:, index], lw=0.9, label="predicted from EMG")
        axis.plot(time, log.measured[:, index], lw=1.3, color=COLOURS[6], label="measured at the handle")
        axis.set_ylabel(f"{JOINTS[index]} torque (N·m)")
    for axis in axes[:2, 0]:
        axis.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=4, frameon=False, borderaxespad=0)
    axes[-1, 0].set_xlabel("time (s)")
    report.figure(
        figure, "EMG, and the wearer's torque on the robot. Only the predicted torque moves the robot."
    )
