"""Polar plots of tuning curves, vectors and reconstructed reaches."""

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from myoexo.arrays import FloatArray
from myoexo.reports.page import COLOURS, new_figure
from myoexo.studies.de_rugy.experiment import SubjectResult


def tuning_figure(result: SubjectResult) -> Figure:
    muscles, tuning = list(result.free.muscles), result.held_out
    figure, axes = new_figure(1, len(muscles), height=2.4, subplot_kw={"projection": "polar"})
    loop = _loop(tuning.forces)
    for index, (axis, muscle) in enumerate(zip(axes.flat, muscles, strict=True)):
        axis.fill(
            _polar(tuning.forces)[0][loop], tuning.activity[loop, index], color=COLOURS[index], alpha=0.6
        )
        axis.set(title=muscle, ylim=(0, 1.05 * tuning.activity.max()), xticklabels=[])
        axis.yaxis.set_major_locator(MaxNLocator(3))
        axis.tick_params(labelsize=7)
    figure.supxlabel("Mean rectified EMG in the hold, as a share of its maximum", fontsize=10)
    return figure


def vectors_figure(result: SubjectResult) -> Figure:
    figure, axes = new_figure(1, 3, height=3.9, subplot_kw={"projection": "polar"})
    tuning, reach_axis = result.held_out, axes[0, 2]
    loop = _loop(tuning.forces)
    reach_axis.plot(*_polar(tuning.forces[loop]), "o", color="black", markersize=4, label="measured")
    for axis, name, model, style in (
        (axes[0, 0], "fitted", result.free, "-"),
        (axes[0, 1], "anatomy", result.constrained, "--"),
    ):
        vectors = np.array([muscle.vector for muscle in model.muscles.values()])
        for muscle, angle, length in zip(model.muscles, *_polar(vectors), strict=True):
            axis.plot([angle, angle], [0, length], marker="o", markevery=[1], label=muscle)
        axis.set_title(f"Vectors (N·m), {name}")
        reach_axis.plot(*_polar(tuning.activity[loop] @ vectors), style, color="dimgrey", label=name)
    reach_axis.set_title("Reaches (N·m)")
    for axis in axes.flat:
        axis.set_ylim(bottom=0)
        axis.yaxis.set_major_locator(MaxNLocator(4))
        axis.tick_params(labelsize=7)
    figure.legend(
        handles=[*axes[0, 0].lines, *reach_axis.lines], loc="outside lower center", ncols=8, frameon=False
    )
    return figure


def _polar(points: FloatArray) -> tuple[FloatArray, FloatArray]:
    return np.arctan2(points[:, 1], points[:, 0]), np.hypot(points[:, 0], points[:, 1])


def _loop(points: FloatArray) -> list[int]:
    """The rows in order of direction, and the first again."""
    order = np.argsort(_polar(points)[0]).tolist()
    return [*order, order[0]]
