"""Doubts about whether a file's torques include the limb's own weight. Only the user can say that they do."""

from collections.abc import Collection

from myoexo.recordings.channels.labels import slug
from myoexo.recordings.channels.mapping import ChannelMapping
from myoexo.recordings.channels.options import ReadOptions

INVERSE_DYNAMICS = "inverse_dynamics_"


def doubt_of_weight(label: str) -> str:
    return f"if {label} includes the arm's own weight, calibrate with --includes-weight"


def weight_warnings(mapping: ChannelMapping, columns: Collection[str], options: ReadOptions) -> list[str]:
    """For an arm's torques that are named as inverse dynamics names them, while the user has said nothing."""
    torques = [column for column in ("torque_shoulder", "torque_elbow") if column in columns]
    labels = [slug(mapping.columns[column].label) for column in torques if options.includes_weight is None]
    return [doubt_of_weight(x) for x in labels if x.startswith(INVERSE_DYNAMICS) or x.endswith("_moment")]


def weight_questions(
    mapping: ChannelMapping, columns: Collection[str], options: ReadOptions
) -> dict[str, str]:
    """For the torques that `includes_weight` may not be meant for."""
    questions = {}
    for column in columns if options.includes_weight else ():
        kind, _, joint = column.partition("_")
        if kind == "torque" and column in mapping.converted:
            questions[column] = (
                f"the channel whose torque includes the arm's weight is absent. If {column} includes it too, "
                f"give --map {column}={column}; if not, --no-includes-weight"
            )
        elif kind == "torque" and (twin := INVERSE_DYNAMICS + joint) in columns and column not in options.map:
            questions[column] = (
                f"it has both {column} and {twin}; say which includes the arm's weight, "
                f"as in --map {column}={twin}"
            )
    return questions
