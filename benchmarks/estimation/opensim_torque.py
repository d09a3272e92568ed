"""Score `myoexo limb` against OpenSim's own torques, at random poses and activations.

    python benchmarks/estimation/opensim_torque.py MODEL.osim [--scale SEED] [the options of myoexo limb]

The reference is the model's own muscles, still and in equilibrium with their tendons: tendon force times
OpenSim's moment arm, less the same at rest, since myoexo caps passive force on purpose.
"""

import argparse
import tempfile
import time
from pathlib import Path

import numpy as np
from scipy.optimize import nnls

from myoexo.anatomy.conversion import Conversion, convert
from myoexo.anatomy.opensim_model import OpenSimModel, import_opensim
from myoexo.anatomy.paths import PosedLimb
from myoexo.cli.common.terminal import print_table
from myoexo.cli.limb import add_conversion_arguments, conversion_options
from myoexo.muscles.group import MuscleGroup
from myoexo.muscles.hill import HillMuscles, Muscle
from myoexo.muscles.limb import LimbModel, load_limb

POSES = 100  # to fit strengths on, and as many to score on
REST = 0.02  # OpenSim's muscles need some activation


def scaled_copy(path: Path, seed: int, folder: Path) -> Path:
    """A wearer of 0.8 to 1.2 times the size, whose width, height and depth differ by up to 10% more."""
    opensim, random = import_opensim(), np.random.default_rng(seed)
    source, scales = OpenSimModel(path), opensim.ScaleSet()
    factors = random.uniform(0.8, 1.2) * random.uniform(0.9, 1.1, 3)
    if any(each.is_dependent for each in source.coordinates.values()):
        factors[:] = factors[0]  # OpenSim scales coupled coordinates only evenly
    for body in source.model.getBodySet():
        scale = opensim.Scale()
        scale.setSegmentName(body.getName())
        scale.setScaleFactors(opensim.Vec3(*factors))
        scales.cloneAndAppend(scale)
    source.model.scale(source.state, scales, True)
    print(f"Scaled by {factors.round(2)} forward, up and sideways")
    source.model.printToXML(str(folder / path.name))
    return folder / path.name


def opensim_torques(
    posed: PosedLimb, conversion: Conversion, outputs: list[str], poses: np.ndarray, activations: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """OpenSim's torques, and the `capacities` of myoexo's muscles on OpenSim's exact paths."""
    model, torques = posed.model, np.zeros((len(poses), len(outputs)))
    exact = np.zeros((*torques.shape, len(conversion.sources)))
    for row, pose in enumerate(poses):
        posed.pose(pose)
        for column, sources in enumerate(conversion.sources.values()):
            for source in sources:
                arms = np.array([posed.moment_arm(source, joint) for joint in outputs])
                exact[row, :, column] += hill_force(model.parameters(source), model.length(source)) * arms
                rest, active = (
                    tendon_force(model, source, each) for each in (REST, activations[row, column])
                )
                torques[row] += (active - rest) * arms
    return torques, exact


def tendon_force(model: OpenSimModel, name: str, activation: float) -> float:
    muscle = model.model.getMuscles().get(name)
    muscle.setActivation(model.state, activation)
    model.model.realizeVelocity(model.state)
    muscle.computeEquilibrium(model.state)
    model.model.realizeVelocity(model.state)
    return muscle.getTendonForce(model.state)


def hill_force(parameters: dict[str, float], length: float) -> float:
    """myoexo's active force at full activation: its torque about a moment arm of one metre."""
    muscle = Muscle(**parameters, length={"any": (length, 0, 0, 0)}, moment_arm={"any": (1, 0, 0, 0)})
    active, _ = HillMuscles.stack([muscle], ["any"], ["any"]).torques(np.eye(4)[0])
    return muscle.max_force * active[0]


def capacities(
    limb: LimbModel, muscles: list[str], outputs: list[str], angles: dict[str, np.ndarray]
) -> np.ndarray:
    """(poses, outputs, muscles): the torque at full activation; 0 for a muscle that the limb lacks."""
    zeros = np.zeros(2 * POSES)
    group = MuscleGroup(limb, outputs)
    capacity = group.at(np.column_stack([angles.get(joint, zeros) for joint in limb.joints])).capacity
    return capacity @ np.array([[own == name for name in muscles] for own in group.names], dtype=float)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("model", type=Path)
    parser.add_argument("--scale", type=int, metavar="SEED", help="score a randomly scaled copy")
    add_conversion_arguments(parser)
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        path = arguments.model
        path = path if arguments.scale is None else scaled_copy(path, arguments.scale, Path(folder))
        started = time.process_time()
        conversion = convert(path, conversion_options(arguments))
        seconds = time.process_time() - started
        posed = PosedLimb(OpenSimModel(path), conversion.joints, conversion.held)

    limb, muscles, random = conversion.limb, list(conversion.sources), np.random.default_rng(1)
    outputs = [joint for joint in conversion.joints if limb.joints[joint].output]
    poses = random.uniform(posed.low, posed.high, (2 * POSES, len(posed.joints)))
    activations = random.uniform(REST, 1, (2 * POSES, len(muscles)))
    reference, exact = opensim_torques(posed, conversion, outputs, poses, activations)
    angles = dict(zip(posed.joints, poses.T, strict=True))
    middle = dict(zip(posed.joints, np.tile((posed.low + posed.high) / 2, (2 * POSES, 1)).T, strict=True))
    candidates = {
        "Converted": capacities(limb, muscles, outputs, angles),
        "Exact paths": exact,
        "Shipped": capacities(load_limb(arguments.like or conversion.like), muscles, outputs, angles),
        "Constant": capacities(limb, muscles, outputs, middle),
    }

    def rms(torque: np.ndarray) -> str:
        return f"{np.sqrt(np.mean(torque[POSES:] ** 2)):.2f}"

    rows = []
    for index, joint in enumerate(outputs):
        torque, cells = reference[:, index], []
        for capacity in candidates.values():
            parts = capacity[:, index] * (activations - REST)
            strengths = nnls(parts[:POSES], torque[:POSES])[0]
            cells.append(f"{rms(parts.sum(axis=1) - torque)} / {rms(parts @ strengths - torque)}")
        rows.append((joint, rms(torque), *cells))
    errors = conversion.errors.values()
    length = max(each.length.rms for each in errors)
    arm = max(
        each.moment_arms[joint].rms for each in errors for joint in outputs if joint in each.moment_arms
    )
    print(f"{limb.name}: converted in {seconds:.1f} CPU seconds")
    print(f"Worst muscle, RMS: length {1000 * length:.2f} mm, moment arm {1000 * arm:.2f} mm")
    print("RMS in N·m; errors as they are / with each muscle's strength fitted")
    print_table(("Joint", "OpenSim's torque", *candidates), rows)


if __name__ == "__main__":
    main()
