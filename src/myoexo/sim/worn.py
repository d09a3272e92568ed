"""The simulated wearer strapped into the simulated robot. Only forces pass between the two."""

import math

import numpy as np
from numpy.typing import ArrayLike

from myoexo.arrays import FloatArray
from myoexo.calibration.protocol.cue import Cue
from myoexo.robot.felt_force import force_of, has_motor
from myoexo.sim.cues import Reach, Rest, from_protocol
from myoexo.sim.exoskeleton import Exoskeleton
from myoexo.sim.reaching_targets import SAGITTAL, TARGET_TIME, ReachTargets
from myoexo.sim.wearer.arm import Pair
from myoexo.sim.wearer.motor_control import Percept
from myoexo.sim.wearer.person import PERIOD, Wearer

STIFFNESS = (500.0, 200.0)  # N·m/rad of straps, grip and soft tissue, at the shoulder and the elbow
DAMPING = (8.0, 2.0)  # N·m·s/rad
STRAIGHT_ELBOW = 0.5  # rad; straighter than this, the cuffs take over the load from the hand
_ROUNDING = 1e-9  # s


class WornExoskeleton:
    """What `exo_sim` and the in-process loop both step.

    Attributes:
        interaction_torque: The wearer's on the robot, N·m.
        handle_force: The (forward, up) force on the handle by which that torque passes, N.
        push: An outside (x, y, z) force on the handle, N.
    """

    def __init__(self, plant: Exoskeleton, wearer: Wearer) -> None:
        self.plant, self.wearer = plant, wearer
        self.targets = ReachTargets(plant.model, wearer.settings.seed)
        self.interaction_torque: Pair = (0.0, 0.0)
        self.handle_force: Pair = (0.0, 0.0)
        self.push = (0.0, 0.0, 0.0)
        self._time = self._next_decision = self._start = plant.time
        self._samples = 0
        self._next_target = math.inf
        model = plant.model
        self._has_motor = has_motor(model)
        self._least_area = model.upper_arm * model.handle_distance * math.sin(STRAIGHT_ELBOW)
        self._rest_on_robot()

    @property
    def target(self) -> Pair | None:
        """Where the wearer is asked to bring the hand: (forward, up) from the shoulder, m."""
        cue = self.wearer.cue
        return (cue.forward, cue.up) if isinstance(cue, Reach) else None

    def follow(self, cue: Cue | None = None, *, active: bool = False) -> None:
        """Do as the calibration cue says; without one, reach from target to target while `active`, or rest.

        It may be called again and again with the same arguments.
        """
        asked = from_protocol(cue) if cue else None
        if asked or not active:
            self.wearer.cue, self._next_target = asked or Rest(), math.inf
        elif self._next_target == math.inf:
            self._target_pose = np.array(self.plant.limb_state()[:2])
            self._next_target = self.plant.time
            self._show_next_target()

    def step(self, duration: float) -> FloatArray:
        """Advance by `duration` seconds, in whole steps of the plant. Returns the raw EMG of that time."""
        self._time += duration
        plant, blocks = self.plant, []
        while plant.time + plant.time_step <= self._time + _ROUNDING:
            if plant.time + _ROUNDING >= self._next_decision:
                blocks.append(self._emg_so_far())
                self._decide()
            self._step_physics()
        return np.concatenate([*blocks, self._emg_so_far()])

    def place(self, limb_angles: ArrayLike) -> None:
        """Put robot and arm at rest in a pose, as by hand."""
        self.plant.place(limb_angles)
        self._rest_on_robot()

    def samples_by(self, time: float) -> int:
        """How many EMG samples there have been at a time of the plant."""
        return math.floor((time - self._start + _ROUNDING) * self.wearer.rate)

    def _emg_so_far(self) -> FloatArray:
        due = self.samples_by(self.plant.time)
        count, self._samples = due - self._samples, due
        return self.wearer.emg(count) if count else np.empty((0, len(self.wearer.channels)))

    def _show_next_target(self) -> None:
        self.wearer.cue, self._target_pose = self.targets.after(self._target_pose)
        self._next_target += TARGET_TIME

    def _decide(self) -> None:
        self._next_decision += PERIOD
        if self.plant.time + _ROUNDING >= self._next_target:
            self._show_next_target()
        model, q = self.plant.model, np.array(self.plant.positions)
        jacobian = model.limb_jacobian(q)[SAGITTAL]
        self._jacobian = jacobian.tolist()
        hand, contact = model.handle_position(q)[SAGITTAL], (self.push[0], self.push[2])
        force = np.array(self.handle_force)
        if model.description.undriven:
            (limb,) = model.driven_limbs
            lever = limb.sign * model.contact_jacobian(q)[SAGITTAL, model.limb_indices[limb.place]]
            self._across = (lever / lever.dot(lever)).tolist()
            force = force_of(jacobian * self._has_motor, self.interaction_torque)
        self.wearer.act(Percept(hand, jacobian, force, contact, self._has_motor))

    def _rest_on_robot(self) -> None:
        shoulder, elbow, shoulder_speed, elbow_speed = self.plant.limb_state()
        self.wearer.arm.angles, self.wearer.arm.speeds = (shoulder, elbow), (shoulder_speed, elbow_speed)

    def _step_physics(self) -> None:
        arm, muscles = self.wearer.arm, self.wearer.torque
        if self.wearer.is_braced:
            self._rest_on_robot()
        robot = self.plant.limb_state()
        shoulder = STIFFNESS[0] * (arm.angles[0] - robot[0]) + DAMPING[0] * (arm.speeds[0] - robot[2])
        elbow = STIFFNESS[1] * (arm.angles[1] - robot[1]) + DAMPING[1] * (arm.speeds[1] - robot[3])
        self.interaction_torque = (shoulder, elbow)
        arm.step((muscles[0] - shoulder, muscles[1] - elbow), self.plant.time_step)
        x, y, z = self.push
        if not all(self._has_motor):  # an arm rest bears the other joint
            torque = shoulder if self._has_motor[0] else elbow
            self.handle_force = forward, up = torque * self._across[0], torque * self._across[1]
            self.plant.step((forward + x, y, up + z))
            return

        # f = J⁻ᵀτ, faded out where a straight arm would make it infinite.
        (a, b), (c, d) = self._jacobian
        area = a * d - b * c
        inverse_area = area / max(area * area, self._least_area**2)
        forward, up = (d * shoulder - c * elbow) * inverse_area, (a * elbow - b * shoulder) * inverse_area
        self.handle_force = (forward, up)
        on_cuffs = 1.0 - area * inverse_area
        self.plant.step((forward + x, y, up + z), (on_cuffs * shoulder, on_cuffs * elbow))
