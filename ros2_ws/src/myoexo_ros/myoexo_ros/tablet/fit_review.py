"""What a therapist must know of a fit, picked from its scores and its many warnings."""

from typing import Any

from myoexo.calibration.baseline import beats
from myoexo.calibration.protocol.store import FitResult
from myoexo.calibration.scores import POOR_R2

# A stored fit holds its warnings as text alone.
SWAPPED = "look swapped"
NEEDS_SUPPORT = "assist with weight support"
SILENT_MUSCLES = ("looks dead", "these scores say little about")


def review(result: FitResult) -> dict[str, Any]:
    """Swapped leads can still score well, so here they need the override too."""
    scores, baseline, warnings = result.scores, result.baseline, result.warnings
    swapped = next((warning.partition(SWAPPED)[0].strip() for warning in warnings if SWAPPED in warning), "")
    return {
        "needs_override": result.is_poor or bool(swapped),
        "poor_joints": [joint for joint in scores if scores[joint].r2 < POOR_R2],
        "unaided_joints": [joint for joint in baseline if not beats(scores[joint].r2, baseline[joint].r2)],
        "swapped": swapped,
        "needs_support": any(NEEDS_SUPPORT in warning for warning in warnings),
        "has_silent_muscles": any(phrase in warning for phrase in SILENT_MUSCLES for warning in warnings),
    }
