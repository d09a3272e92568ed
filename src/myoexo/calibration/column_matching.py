"""Match a limb model's muscles and joints to the columns of recordings."""

from collections.abc import Iterable, Sequence

from myoexo.errors import MyoexoError, unknown_name
from myoexo.estimators.signal_map import SignalMap
from myoexo.muscles.body import Body
from myoexo.muscles.limb import LimbModel, load_limb
from myoexo.recordings.channels.own_weight import INVERSE_DYNAMICS
from myoexo.recordings.channels.vocabulary import usual_head
from myoexo.recordings.recording import Recording


def arm_model_for(channels: Iterable[str], joints: Sequence[str] = ()) -> str:
    """The shipped limb for an arm's EMG: `arm-complete` if it can use more than the four, else `arm`.

    If the torque of only one of the `joints` is measured, it is the limb of that joint's name.
    """
    if len(joints) == 1:
        return joints[0]
    complete, names = load_limb("arm-complete"), list(channels)
    has_further = any(_channels_of(muscle, complete, names) for muscle in complete.optional_muscles)
    return complete.name if has_further else "arm"


def match_columns(
    limb: LimbModel, body: Body, recordings: Sequence[Recording], targets: Sequence[str]
) -> SignalMap:
    first = recordings[0]
    if not first.names("emg"):
        raise MyoexoError(f"{first.name} has no EMG column (it has {', '.join(first.columns)}); use --map")
    electrodes = _muscle_electrodes(limb, first) if limb.muscles else _channel_electrodes(first)
    joints = tuple(
        name
        for name, joint in limb.joints.items()
        if joint.default is None or all(recording.find(f"angle_{name}") for recording in recordings)
    )
    if limb.muscles:
        outputs = _joint_targets(limb, list(electrodes), targets)
    else:
        outputs = dict.fromkeys(targets or _measured_targets(first))
    sources = {recording.torque_source for recording in recordings}
    source = "sensor" if "sensor" in sources else first.torque_source
    return SignalMap(
        limb=limb, body=body, electrodes=electrodes, joints=joints, targets=outputs, torque_source=source
    )


def _muscle_electrodes(limb: LimbModel, recording: Recording) -> dict[str, tuple[str, ...]]:
    names = {muscle: (muscle, *limb.aliases.get(muscle, ())) for muscle in limb.muscles}

    def muscle_of(name: str) -> str:
        muscles = [muscle for muscle in names if name in names[muscle]]
        if not muscles:
            raise unknown_name(f"muscle of the {limb.name} model", name, limb.muscles)
        if len(muscles) > 1:
            raise MyoexoError(
                f"{name} names {' and '.join(muscles)} in the {limb.name} model; mend its aliases"
            )
        return muscles[0]

    found: dict[str, tuple[str, ...]] = {}
    for name, channels in recording.electrodes.items():
        if found.setdefault(muscle_of(name), channels) != channels:
            raise MyoexoError(f"--map gives {muscle_of(name)} channels under two of its names; keep one")
    for muscle in sorted(limb.muscles, key=lambda muscle: muscle in limb.optional_muscles):
        is_optional = muscle in limb.optional_muscles
        # A lone lateral triceps already stands for the whole muscle, and may not count twice.
        taken = {channel for channels in found.values() for channel in channels if is_optional}
        for name in names[muscle]:
            column = None if muscle in found else recording.find(f"emg_{name}")
            if column and column.removeprefix("emg_") not in taken:
                found[muscle_of(name)] = (column.removeprefix("emg_"),)
        if is_optional and muscle not in found:
            fitting = _channels_of(
                muscle, limb, [name for name in recording.names("emg") if name not in taken]
            )
            if len(fitting) > 1:
                raise MyoexoError(
                    f"{recording.name}: which channel is {names[muscle][-1]}: {' or '.join(fitting)}? "
                    f"Say with --map {names[muscle][-1]}=CHANNEL"
                )
            if fitting:
                found[muscle] = (fitting[0],)
    missing = [muscle for muscle in limb.muscles if muscle not in (*found, *limb.optional_muscles)]
    if missing and (limb.all_muscles_required or not found):
        raise MyoexoError(
            f"{recording.name} has no column {', '.join(f'emg_{muscle}' for muscle in missing)} for the "
            f"{limb.name} model (its EMG is {', '.join(recording.names('emg'))}); "
            f"use --map {missing[0]}=CHANNEL or another --model"
        )
    return {muscle: found[muscle] for muscle in limb.muscles if muscle in found}


def _channels_of(muscle: str, limb: LimbModel, channels: Sequence[str]) -> list[str]:
    names = {muscle, *limb.aliases.get(muscle, ())}
    return [channel for channel in channels if names & {channel, usual_head(channel)}]


def _channel_electrodes(recording: Recording) -> dict[str, tuple[str, ...]]:
    grouped = {channel for channels in recording.electrodes.values() for channel in channels}
    single: dict[str, tuple[str, ...]] = {
        name: (name,) for name in recording.names("emg") if name not in grouped
    }
    return single | recording.electrodes


def _measured_targets(recording: Recording) -> list[str]:
    for kind in ("torque", "force"):
        if recording.names(kind):
            return [f"{kind}_{name}" for name in recording.names(kind)]
    raise MyoexoError(f"{recording.name} has no torque or force column to fit; name one with --target")


def _joint_targets(limb: LimbModel, muscles: Sequence[str], targets: Sequence[str]) -> dict[str, str | None]:
    driven = [
        name
        for name, joint in limb.joints.items()
        if joint.output and any(name in limb.muscles[muscle].moment_arm for muscle in muscles)
    ]
    if not driven:
        raise MyoexoError(f"no recorded muscle has a moment arm about an output joint of {limb.name}")
    torques: dict[str, str | None] = {f"torque_{joint}": joint for joint in driven}
    for target in targets:
        # With one joint, any column can stand for its torque: a force at a fixed lever, say.
        if target not in torques and len(driven) > 1:
            if target.startswith(INVERSE_DYNAMICS):
                raise MyoexoError(
                    f"the {limb.name} model's torques leave the arm's own weight out; "
                    f"to fit {target}, give --includes-weight"
                )
            raise unknown_name(f"target of the {limb.name} model", target, torques)
    return {target: torques.get(target, driven[0]) for target in targets} or torques
