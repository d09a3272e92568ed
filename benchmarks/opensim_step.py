"""CPU seconds for OpenSim to give both torques from a pose and four activations.

Run it on a Python that has the `opensim` wheel and not myoexo, with the path of the upper-limb model of
Holzbaur et al. 2005 (SimTK project `up-ext-model`). It takes the quick route: only the four muscles, rigid
tendons, coupled coordinates set by hand instead of assembly, and moment arms as differences of length.
"""

import random
import statistics
import sys
import time

import opensim

MUSCLES = ("BIClong", "TRIlong", "DELT1", "DELT3")
JOINTS = ("shoulder_elv", "elbow_flexion")
STEP = 1e-3  # rad


def four_muscle_model(path: str) -> opensim.Model:
    source, model = opensim.Model(path), opensim.Model(path)
    source.initSystem()
    model.updForceSet().clearAndDestroy()
    for name in MUSCLES:
        old = source.getMuscles().get(name)
        sizes = (
            old.getOptimalFiberLength(),
            old.getTendonSlackLength(),
            old.getPennationAngleAtOptimalFiberLength(),
        )
        muscle = opensim.Millard2012EquilibriumMuscle(name, old.getMaxIsometricForce(), *sizes)
        muscle.set_ignore_tendon_compliance(True)
        muscle.set_minimum_activation(0.0)
        muscle.setMinControl(0.0)
        muscle.set_path(old.getGeometryPath())
        model.addForce(muscle)
    return model


def main() -> None:
    opensim.Logger.removeFileSink()
    opensim.Logger.setLevelString("error")
    model = four_muscle_model(sys.argv[1])
    state, coordinates = model.initSystem(), model.getCoordinateSet()
    coordinates.get("elv_angle").setValue(state, 1.5708)
    muscles = [model.getMuscles().get(name) for name in MUSCLES]
    couplers = map(opensim.CoordinateCouplerConstraint.safeDownCast, model.getConstraintSet())
    followers = {joint: [] for joint in JOINTS}
    for coupler in filter(None, couplers):
        if (leader := coupler.getIndependentCoordinateNames().get(0)) in followers:
            followers[leader].append(
                (coordinates.get(coupler.getDependentCoordinateName()), coupler.getFunction())
            )
    leaders, argument = {joint: coordinates.get(joint) for joint in JOINTS}, opensim.Vector(1, 0.0)

    def turn(joint: str, angle: float) -> None:
        leaders[joint].setValue(state, angle, False)
        argument.set(0, angle)
        for coordinate, function in followers[joint]:
            coordinate.setValue(state, function.calcValue(argument), False)

    def torques(angles: list[float], activations: list[float]) -> list[float]:
        for joint, angle in zip(JOINTS, angles, strict=True):
            turn(joint, angle)
        for muscle, activation in zip(muscles, activations, strict=True):
            muscle.setActivation(state, activation)
        model.realizeVelocity(state)
        pulls = [(muscle.getTendonForce(state), muscle.getLength(state)) for muscle in muscles]
        result = []
        for joint, angle in zip(JOINTS, angles, strict=True):
            turn(joint, angle + STEP)
            model.realizePosition(state)
            work = (
                force * (length - each.getLength(state))
                for each, (force, length) in zip(muscles, pulls, strict=True)
            )
            result.append(sum(work) / STEP)
            turn(joint, angle)
        return result

    random.seed(0)
    seconds = []
    for _ in range(300):
        case = [random.uniform(0.1, 2.0) for _ in JOINTS], [random.random() for _ in MUSCLES]
        started = time.thread_time()
        torques(*case)
        seconds.append(time.thread_time() - started)
    print("Passive torques at 48.24° and 23.3°:", torques([0.84195, 0.40666], [0.0] * 4))
    print(statistics.median(seconds))


if __name__ == "__main__":
    main()
