"""The report of one calibration."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from myoexo.calibration.assessment import Assessment
from myoexo.calibration.movement_errors import movement_errors
from myoexo.calibration.scores import Evaluation, Score
from myoexo.emg.envelope import EnvelopeSettings
from myoexo.estimators.profile import Parameter, Profile
from myoexo.estimators.region import span_in_degrees
from myoexo.recordings.recording import Recording
from myoexo.reports.movement import add_movement
from myoexo.reports.page import COLOURS, Report, new_figure

_PLOTTED_POINTS = 4000
NO_MVC = "With no MVC recorded, the uncalibrated model takes the strongest trial for one, so it is far off."
ANGLES_ONLY = (
    "Angles only is what the same rows give without EMG: the better of a smooth function of them, fitted "
    "to the training data, and the profile itself with its EMG held steady. A profile must clearly beat it."
)


def calibration_report(assessment: Assessment) -> Report:
    profile, evaluation = assessment.profile, assessment.evaluation
    envelope = profile.envelope
    report = Report(f"Calibration: {profile.wiring.limb.name} model, {profile.method} method")
    report.paragraph(
        f"Fitted to {_describe(assessment.training)}. The envelope has a {envelope.low_pass:.3g} Hz low-pass "
        f"and {1000 * envelope.delay:.0f} ms of delay: a lag of {1000 * profile.lag:.0f} ms in all. "
        + hum_removal(envelope)
    )
    if profile.region:
        report.paragraph(_region(profile))
    if not assessment.is_held_out:
        report.warning("No data were held out, so these scores flatter the model. Use --validate.")
    if objection := assessment.objection:
        report.warning(f"{objection[0].upper()}{objection[1:]}.")
    for warning in assessment.warnings:
        report.warning(warning)
    report.heading("Held-out data" if assessment.is_held_out else "Training data")
    report.paragraph(f"Scored on {_describe(assessment.scored)}. {torque_meaning(assessment.scored)}".strip())
    report.figure(_traces(profile, evaluation), "Measured and predicted, with the recordings end to end.")
    report.table(*score_table(evaluation, assessment.baseline, assessment.angles_only))
    report.paragraph(ANGLES_ONLY)
    if assessment.baseline and not profile.mvc_measured:
        report.paragraph(NO_MVC)
    if movement := movement_errors(profile, assessment.scored, evaluation):
        add_movement(report, profile, movement, {output: _unit(output) for output in profile.outputs})
    if profile.parameters:
        report.heading("Parameters")
        header = ["Output", "Parameter", "Value", "Default", "Bounds", "Within its bounds"]
        report.table(header, map(_parameter_row, profile.parameters))
    return report


def hum_removal(envelope: EnvelopeSettings) -> str:
    if envelope.mains:
        return f"Mains hum is removed at {envelope.mains:g} Hz and its harmonics."
    return f"Only {envelope.notch:g} Hz is removed as hum." if envelope.notch else "No mains hum is removed."


def torque_meaning(recordings: Sequence[Recording]) -> str:
    """Which torque the scores on these recordings refer to; empty if a sensor measured it."""
    origins = {
        "load": "computed from the angles, as the load's weight plus the inertia of load and arm",
        "inverse dynamics": "the files' torque with the arm's weight taken out",
    }
    used = [text for source, text in origins.items() if any(r.torque_source == source for r in recordings)]
    if not used:
        return ""
    return f"Scores are of what the wearer applies, without the arm's own weight: {'; '.join(used)}."


def score_table(
    evaluation: Evaluation,
    baseline: Evaluation | None = None,
    angles_only: Mapping[str, Score] | None = None,
    *,
    by_pose: bool = True,
) -> tuple[list[str], list[list[str]]]:
    """The header and rows of R² and RMSE for each output and pose, beside the baselines'."""
    header = ["Output", "Pose", "R²", "RMSE"] + (["Uncalibrated R²", "Uncalibrated RMSE"] if baseline else [])
    models = [{"all": each.scores, **each.by_pose} for each in (evaluation, baseline) if each]
    poses = list(models[0]) if by_pose and len(evaluation.by_pose) > 1 else ["all"]
    rows = [
        [output, pose, *(cell for model in models for cell in _cells(model[pose][output], output))]
        for output in evaluation.scores
        for pose in poses
    ]
    if angles_only:
        header.append("Angles-only R²")
        for row in rows:
            output, pose = row[:2]
            row.append(_cells(angles_only[output], output)[0] if pose == "all" else "")
    return header, rows


def _cells(score: Score, output: str) -> tuple[str, str]:
    return "none" if np.isnan(score.r2) else f"{score.r2:.3f}", f"{score.rmse:.3g} {_unit(output)}".strip()


def _unit(output: str) -> str:
    return (
        "N·m" if output.startswith("torque_") else "N" if output in ("force_x", "force_y", "force_z") else ""
    )


def _region(profile: Profile) -> str:
    spans = (f"{joint} {span_in_degrees(*ends)}" for joint, ends in profile.region.items())
    return f"Calibrated region: {', '.join(spans)}. Beyond it, the torque may be far off."


def _describe(recordings: Sequence[Recording]) -> str:
    names = ", ".join(recording.name for recording in recordings[:6]) + (", …" if len(recordings) > 6 else "")
    return f"{sum(len(recording) / recording.rate for recording in recordings):.0f} s ({names})"


def _traces(profile: Profile, evaluation: Evaluation) -> Any:
    figure, axes = new_figure(len(profile.outputs), height=0.5 + 2.3 * len(profile.outputs), sharex=True)
    stride, start = max(1, sum(len(trace.time) for trace in evaluation.traces) // _PLOTTED_POINTS), 0.0
    for trace in evaluation.traces:
        time = start + trace.time - trace.time[0]
        for index, axis in enumerate(axes[:, 0]):
            axis.plot(time[::stride], trace.predicted[::stride, index], color=COLOURS[1], linewidth=0.8)
            axis.plot(time[::stride], trace.measured[::stride, index], color="black", linewidth=1.2)
            axis.axvline(start, color="grey", linewidth=0.5, linestyle=":")
        start = time[-1]
    for axis, output in zip(axes[:, 0], profile.outputs, strict=True):
        axis.set_ylabel(f"{output} ({_unit(output)})".removesuffix(" ()"))
    figure.legend(
        axes[0, 0].lines[:2], ["predicted", "measured"], loc="outside upper right", ncols=2, frameon=False
    )
    axes[-1, 0].set_xlabel("time (s)")
    return figure


def _number(value: float) -> str:
    return f"{value:.0f}" if abs(value) >= 100 else f"{value:.3g}"


def _parameter_row(parameter: Parameter) -> list[str]:
    row = [parameter.output, parameter.name, _number(parameter.value), _number(parameter.default)]
    if parameter.low is None or parameter.high is None or parameter.low == parameter.high:
        return [*row, "none", ""]
    place = round(10 * (parameter.value - parameter.low) / (parameter.high - parameter.low))
    gauge = f"├{'─' * place}●{'─' * (10 - place)}┤{' on a bound' if parameter.on_bound else ''}"
    return [*row, f"{_number(parameter.low)} to {_number(parameter.high)}", gauge]
