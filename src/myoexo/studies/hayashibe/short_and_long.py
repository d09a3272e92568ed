"""Table I of Hayashibe et al. 2009 on a simulated muscle: one calibration, short and long contractions."""

from collections.abc import Sequence

import numpy as np

from myoexo.calibration.calibrate import CalibrationOptions, calibrate
from myoexo.calibration.scores import evaluate
from myoexo.estimators.profile import Profile
from myoexo.progress import Progress
from myoexo.recordings.recording import Recording
from myoexo.reports.page import Report, new_figure
from myoexo.studies.hayashibe.motor_units import MVC_TORQUE, RATE, contractions

_DURATIONS = {"short": 0.3, "long": 3.0}  # s
_TRAINING_EFFORTS = (0.2, 0.5, 0.8, 0.35, 0.65)
_TEST_EFFORTS = (0.3, 0.7, 0.45, 0.6)
# Its two subjects, short and then long.
_PAPER = {"dynamic-hill": "0.052, 0.102 / 0.052, 0.082", "cross-bridge": "0.031, 0.071 / 0.042, 0.056"}
_STIFFNESS_BLOCK = 20  # samples


def add_short_and_long(
    report: Report, methods: Sequence[str], subjects: int, seed: int, progress: Progress
) -> None:
    errors = np.empty((subjects, len(methods), len(_DURATIONS)))
    for subject, rng in enumerate(np.random.default_rng(seed).spawn(subjects)):
        mvc = [contractions("mvc", [1.0], 2.0, rng)]
        training, test = (
            [contractions(name, efforts, duration, rng) for name, duration in _DURATIONS.items()]
            for efforts in (_TRAINING_EFFORTS, _TEST_EFFORTS)
        )
        profiles = {
            method: calibrate(training, CalibrationOptions(model="ankle", method=method), mvc=mvc)
            for method in methods
        }
        errors[subject] = [
            [evaluate(profile, [each]).scores["torque_ankle"].rmse / MVC_TORQUE for each in test]
            for profile in profiles.values()
        ]
        progress((subject + 1) / subjects)
    report.heading("Short and long contractions (simulated motor units)")
    report.paragraph(
        f"RMS error as a share of the maximal torque, on held-out contractions; mean of {subjects} run(s)."
    )
    report.table(
        (
            "Method",
            *(f"{name} ({length:g} s)" for name, length in _DURATIONS.items()),
            "The paper: short / long",
        ),
        [
            (method, *(f"{error:.3f}" for error in row), _PAPER.get(method, ""))
            for method, row in zip(methods, errors.mean(axis=0), strict=True)
        ],
    )
    _add_figure(report, profiles, test)


def _add_figure(report: Report, profiles: dict[str, Profile], test: Sequence[Recording]) -> None:
    figure, axes = new_figure(2, len(test), height=5.5, sharex="col", sharey="row")
    for (torque_axis, stiffness_axis), whole in zip(axes.T, test, strict=True):
        recording = whole.rows(slice(len(whole) // 2 + round(0.6 * RATE)))
        torque_axis.plot(recording.time, -recording.columns["torque_ankle"], "k", lw=2, label="simulated")
        for method, profile in profiles.items():
            (line,) = torque_axis.plot(recording.time, -profile.predict(recording), lw=0.9, label=method)
            estimator, emg = profile.estimator(RATE), recording.signals("emg", profile.channels)
            if estimator.stiffness is not None:
                stiffness = []
                for start in range(0, len(emg), _STIFFNESS_BLOCK):
                    estimator.step(emg[start : start + _STIFFNESS_BLOCK], [0.0])
                    stiffness.append(estimator.stiffness)
                stiffness_axis.plot(recording.time[::_STIFFNESS_BLOCK], stiffness, color=line.get_color())
        torque_axis.set_title(recording.name)
        stiffness_axis.set_xlabel("Time (s)")
    axes[0, 0].set_ylabel("Plantar flexion (N·m)")
    axes[1, 0].set_ylabel("Active stiffness (N·m/rad)")
    figure.legend(
        *axes[0, 0].get_legend_handles_labels(), loc="outside upper center", ncols=len(profiles) + 1
    )
    report.figure(figure, "Held-out contractions, and the joint stiffness of the cross-bridge muscle.")
