"""A profile as JSON, in which the order of keys means nothing; and the check of a version 1 file.

In Python, the order of a few mappings is that of every array. Version 2 writes these orders down as lists.
Version 1 left them to the order of its keys, which any JSON tool may change.
"""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from myoexo.errors import MyoexoError
from myoexo.estimators.signal_map import SignalMap
from myoexo.recordings.channels.options import ReadOptions
from myoexo.settings import Settings, setting

PROFILE_VERSION = 2

# As version 1 was written.
_WIRING_KEYS = ("limb", "body", "electrodes", "joints", "targets")
_LIMB_KEYS = ("version", "name", "method", "envelope", "shape", "joints", "segments", "muscles", "aliases")


class Order(Settings):
    """The names along the axes of the model's arrays, and of what an estimator takes and gives."""

    inputs: tuple[str, ...] = setting(..., "The keys of wiring.electrodes.")
    outputs: tuple[str, ...] = setting(..., "The keys of wiring.targets.")
    joints: tuple[str, ...] = setting(..., "The keys of wiring.limb.joints.")
    muscles: tuple[str, ...] = setting(..., "The keys of wiring.limb.muscles.")
    map: tuple[str, ...] = setting((), "The keys of reading.map; of two equal labels, the first keeps it.")


def to_document(values: dict[str, Any], signal_map: SignalMap, reading: ReadOptions) -> dict[str, Any]:
    """Name the numbers of a dumped profile, and add its order."""
    limb, channels = signal_map.limb, signal_map.channels
    for key in values.keys() & {"mvc", "rest"}:
        values[key] = dict(zip(channels, values[key], strict=True))
    for pose in values.get("pose_gains", ()):
        pose["angles"] = dict(zip(limb.joints, pose["angles"], strict=True))
        pose["gains"] = dict(zip(channels, pose["gains"], strict=True))
    if "wiring" in values:
        values["order"] = {
            "inputs": list(signal_map.electrodes),
            "outputs": list(signal_map.targets),
            "joints": list(limb.joints),
            "muscles": list(limb.muscles),
            "map": list(reading.map),
        }
    return values


def from_document(document: dict[str, Any]) -> dict[str, Any]:
    """The inverse of `to_document`."""
    values = dict(document)
    order = Order.parse(values.pop("order"), "order")
    stored = SignalMap.parse(values.get("wiring"), "wiring")
    limb = stored.limb.changed(
        joints=_arranged(stored.limb.joints, order.joints, "order.joints", "wiring.limb.joints"),
        muscles=_arranged(stored.limb.muscles, order.muscles, "order.muscles", "wiring.limb.muscles"),
    )
    values["wiring"] = signal_map = stored.changed(
        limb=limb,
        electrodes=_arranged(stored.electrodes, order.inputs, "order.inputs", "wiring.electrodes"),
        targets=_arranged(stored.targets, order.outputs, "order.outputs", "wiring.targets"),
    )
    # No array follows the map, so a user may add to it and take from it.
    reading = ReadOptions.parse(values.get("reading", {}), "reading")
    names = [name for name in (*order.map, *sorted(reading.map)) if name in reading.map]
    values["reading"] = reading.changed(map={name: reading.map[name] for name in names})
    for key in values.keys() & {"mvc", "rest"}:
        values[key] = _listed(values[key], signal_map.channels, key)
    if isinstance(values.get("pose_gains"), list | tuple):
        axes = {"angles": tuple(limb.joints), "gains": signal_map.channels}
        values["pose_gains"] = [_listed_pose(pose, axes) for pose in values["pose_gains"]]
    return values


def _arranged(mapping: Mapping[str, Any], names: Sequence[str], listing: str, place: str) -> dict[str, Any]:
    if sorted(names) != sorted(mapping):
        raise MyoexoError(f"{listing} must name each key of {place} once: {', '.join(mapping) or 'none'}")
    return {name: mapping[name] for name in names}


def _listed(values: Any, names: Sequence[str], place: str) -> Any:
    if not isinstance(values, dict):
        return values
    if values.keys() != set(names):
        raise MyoexoError(
            f"{place} needs one value for each of {', '.join(names)}, not {', '.join(values) or 'none'}"
        )
    return [values[name] for name in names]


def _listed_pose(pose: Any, axes: Mapping[str, Sequence[str]]) -> Any:
    if not isinstance(pose, dict):
        return pose
    return pose | {key: _listed(pose[key], axes[key], f"pose_gains.{key}") for key in axes if key in pose}


def check_version_1_order(
    document: dict[str, Any], signal_map: SignalMap, model: dict[str, Any], fitted: Sequence[tuple[str, str]]
) -> None:
    """Refuse a file whose keys were re-ordered, unless the orders that matter are certainly intact.

    Lists outlast any re-ordering of keys, so they can prove an order or disprove it. Other mappings that
    were written in the same order, and keys with a fixed place, can only raise a doubt.

    Args:
        model: The dumped model.
        fitted: The output and the name of each of the profile's `parameters`.
    """
    wiring, limb = document["wiring"], signal_map.limb
    inputs, outputs = list(signal_map.electrodes), list(signal_map.targets)
    rearranged = not (_agree(wiring, _WIRING_KEYS) and _agree(wiring.get("limb", ()), _LIMB_KEYS))
    input_of = {f"{name} {word}": name for name in inputs for word in ("strength", "gain", "max force")}
    fitted_outputs = list(dict.fromkeys(output for output, _ in fitted))
    fitted_inputs = [
        [input_of[name] for own, name in fitted if own == output and name in input_of]
        for output in fitted_outputs
    ]
    by_output = [model[key] for key in ("outputs", "posture") if isinstance(model.get(key), dict)]
    by_input = [limb.muscles, model.get("muscles", ()), model.get("gains", ())]
    by_input += [each.get("actuators", ()) for mapping in by_output for each in mapping.values()]
    # Only nmsk gives the forces of unmeasured muscles, in the limb's order.
    muscles = [name for name in limb.muscles if name in inputs or model["kind"] == "nmsk"]
    for place, names, lists, mappings in (
        ("wiring.electrodes", inputs, fitted_inputs, by_input),
        ("wiring.targets", outputs, [fitted_outputs], by_output),
        ("wiring.limb.joints", list(limb.joints), [signal_map.joints], []),
        ("wiring.limb.muscles", muscles, fitted_inputs, []),
    ):
        disproved = not all(_agree(each, names) for each in lists)
        proved = len(names) < 2 or any(set(each) >= set(names) for each in lists)
        doubted = rearranged or not all(_agree(each, names) for each in mappings)
        if disproved or (doubted and not proved):
            raise MyoexoError(
                f"the keys of this version 1 profile were sorted or re-ordered, and its numbers follow the "
                f"order of {place}; use the file as myoexo wrote it, or calibrate again"
            )


def _agree(first: Iterable[str], second: Sequence[str]) -> bool:
    """Whether the names that both hold come in the same order."""
    places = [second.index(name) for name in first if name in second]
    return places == sorted(places)
