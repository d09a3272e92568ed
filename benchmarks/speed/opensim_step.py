"""CPU seconds for myoexo and for OpenSim to give both torques from a pose and four activations.

Both get the shipped arm: its cubics become OpenSim's `FunctionBasedPath` polynomials, on Millard muscles with
rigid tendons. Neither side filters EMG, and both are called from Python. The two have force-length curves of
their own, so their torques differ a little. A difference of a tenth stops the benchmark.

Prints myoexo's seconds, OpenSim's, and the RMS difference as a share of the RMS torque.
"""

from collections.abc import Callable
from itertools import cycle
from typing import Any

import numpy as np
from pairs import side_by_side

from myoexo.anatomy.opensim_model import import_opensim
from myoexo.arrays import FloatArray
from myoexo.muscles.geometry import Cubic, angle_powers
from myoexo.muscles.hill import HillMuscles, Muscle
from myoexo.muscles.limb import LimbModel, load_limb

CASES = 300
LARGEST_DIFFERENCE = 0.1

Torques = Callable[[Any, Any], Any]  # angles, activations
opensim = import_opensim()


def our_torques(limb: LimbModel) -> Torques:
    """As in the estimator, a muscle that crosses two joints is computed once for each."""
    muscles, joints = list(limb.muscles.values()), list(limb.joints)
    crossings = [(index, joint) for index, muscle in enumerate(muscles) for joint in muscle.moment_arm]
    columns, about = zip(*crossings, strict=True)
    stacked = HillMuscles.stack([muscles[index] for index in columns], about, joints)
    select = np.eye(len(muscles))[:, columns]
    total = np.eye(len(joints))[[joints.index(joint) for joint in about]]
    strengths, (low, high) = total * stacked.max_force[:, None], limb.ranges

    def torques(angles: FloatArray, activations: FloatArray) -> FloatArray:
        active, passive = stacked.torques(angle_powers(angles, low, high))
        return (active * activations.dot(select)).dot(strengths) + passive.dot(total)

    return torques


def polynomial(cubics: dict[str, Cubic], joints: list[str]) -> Any:
    """A sum of cubics. OpenSim lists the terms by their exponents, with the last joint's running fastest."""
    terms = {powers: 0.0 for powers in np.ndindex((4,) * len(joints)) if sum(powers) <= 3}
    for joint, cubic in cubics.items():
        for power, coefficient in enumerate(cubic):
            terms[tuple(power * (each == joint) for each in joints)] += coefficient
    return opensim.MultivariatePolynomialFunction(opensim.Vector(list(terms.values())), len(joints), 3)


def opensim_muscle(name: str, muscle: Muscle) -> Any:
    path, joints = opensim.FunctionBasedPath(), list(muscle.moment_arm)
    path.setLengthFunction(polynomial(muscle.length, joints))
    for joint in joints:
        path.appendCoordinatePath(f"/jointset/{joint}/{joint}")
        path.appendMomentArmFunction(polynomial({joint: muscle.moment_arm[joint]}, joints))
    millard = opensim.Millard2012EquilibriumMuscle(
        name, muscle.max_force, muscle.optimal_length, muscle.tendon_length, muscle.pennation
    )
    millard.set_ignore_tendon_compliance(True)
    millard.set_minimum_activation(0.0)
    millard.setMinControl(0.0)
    millard.set_path(path)
    return millard


def opensim_torques(limb: LimbModel) -> Torques:
    model = opensim.Model()
    parent = model.getGround()
    for joint in limb.joints:
        body = opensim.Body(f"beyond_{joint}", 1.0, opensim.Vec3(0), opensim.Inertia(1.0))
        pin = opensim.PinJoint(joint, parent, body)
        pin.updCoordinate().setName(joint)
        model.addBody(body)
        model.addJoint(pin)
        parent = body
    for name, muscle in limb.muscles.items():
        model.addForce(opensim_muscle(name, muscle))
    state = model.initSystem()
    joints = list(limb.joints)
    coordinates = [model.getCoordinateSet().get(joint) for joint in joints]
    muscles = [model.getMuscles().get(name) for name in limb.muscles]
    crossings = [
        (muscle, muscle.getPath(), [joints.index(joint) for joint in own.moment_arm])
        for muscle, own in zip(muscles, limb.muscles.values(), strict=True)
    ]

    def torques(angles: list[float], activations: list[float]) -> list[float]:
        for coordinate, angle in zip(coordinates, angles, strict=True):
            coordinate.setValue(state, angle, False)
        for muscle, activation in zip(muscles, activations, strict=True):
            muscle.setActivation(state, activation)
        model.realizeVelocity(state)
        sums = [0.0] * len(coordinates)
        for muscle, path, crossed in crossings:
            force = muscle.getTendonForce(state)
            for index in crossed:
                sums[index] += force * path.computeMomentArm(state, coordinates[index])
        return sums

    return torques


def active_torques(torques: Torques, cases: list[tuple[Any, Any]]) -> FloatArray:
    """Less the torque at rest, since myoexo caps passive force on purpose."""
    rest = np.zeros(len(cases[0][1]))
    return np.array([np.subtract(torques(angles, levels), torques(angles, rest)) for angles, levels in cases])


def main() -> None:
    limb, generator = load_limb("arm"), np.random.default_rng(0)
    ours, theirs = our_torques(limb), opensim_torques(limb)
    arrays = [(generator.uniform(*limb.ranges), generator.random(len(limb.muscles))) for _ in range(CASES)]
    lists = [(angles.tolist(), activations.tolist()) for angles, activations in arrays]

    own, reference = active_torques(ours, arrays), active_torques(theirs, lists)
    difference = max(np.linalg.norm(own - reference, axis=0) / np.linalg.norm(reference, axis=0))
    if not difference < LARGEST_DIFFERENCE:
        raise SystemExit(f"myoexo and OpenSim do not compute the same: torques differ by {difference:.0%}")

    our_cases, their_cases = cycle(arrays), cycle(lists)
    seconds = side_by_side(lambda: ours(*next(our_cases)), lambda: theirs(*next(their_cases)), repeats=CASES)
    print(*seconds, difference)


if __name__ == "__main__":
    main()
