"""From the arm that was found to a mapping, with a list of all that was guessed on the way."""

import math
from collections.abc import Iterable
from typing import Any
from xml.etree.ElementTree import Element

import numpy as np

from myoexo.arrays import clamp
from myoexo.robot import urdf
from myoexo.robot.description import LIMB_JOINTS, UNDRIVEN_RANGE, RobotDescription
from myoexo.robot.proposal.arm_search import USUAL_RANGE, Hints, find_arms, limb_range, open_choices
from myoexo.robot.proposal.survey import DEFAULT_AXIS, Survey, words_of
from myoexo.robot.source import Z_UP, UrdfSource

ASSUMED_EFFORT = {"shoulder": 60.0, "elbow": 30.0, "": 30.0}  # N·m
ASSUMED_VELOCITY = 2.5  # rad/s
ASSUMED_PLAY = 0.5  # rad either way, for a held joint without a range
ASSUMED_MASS, LEAST_INERTIA = 1.0, 1e-6  # kg, kg·m²
MOST_TORQUE = {"shoulder": 100.0, "elbow": 60.0, "": 100.0}  # N·m; a higher rating is lowered to this
UNDRIVEN_ANGLE = {"shoulder": 0.0, "elbow": 1.2}  # rad
HOME_MARGIN = 0.2  # rad
_SENSOR_WORDS = {"ft", "fts", "force", "loadcell", "load", "wrench"}


class Proposal:
    """A mapping for position commands, which need no gains.

    Attributes:
        mapping: The content of the file. `unchecked` lists the guesses.
        commands: Those that <ros2_control> offers for all the driven joints; both if it says nothing.
        has_masses: False if any had to be assumed, so that its gravity must not be trusted.
    """

    def __init__(self, published: Element, source: UrdfSource, hints: Hints) -> None:
        self._survey, self._hints = Survey(published, source), hints
        arms = find_arms(self._survey, hints)
        self._arm = arm = arms[0]
        self._angles = dict(zip(self._survey.mechanism.joints, _rounded(arm.hanging), strict=True))
        self._guesses: list[str] = []
        self._assumed: dict[str, list[str]] = {}
        self._corrections: dict[str, dict[str, Any]] = {}
        self.mapping: dict[str, Any] = {"version": 1, **source.model_dump(exclude_defaults=True)}
        self._say_what_was_found(open_choices(arms))
        self._add_joints()
        self._add_handle()
        self._add_masses()
        self._add_poses()
        self.mapping |= {"joint_corrections": self._corrections, "unchecked": self._guesses}
        self.mapping = {key: value for key, value in self.mapping.items() if value not in ({}, [])}
        offers = [self._survey.interfaces.get(joint["name"]) for joint in self.mapping["joints"]]
        self.commands = {"effort", "position"}.intersection(*filter(None, offers))

    def _say_what_was_found(self, open_choices: set[str]) -> None:
        arm, guess = self._arm, self._guesses.append
        found = " and ".join(f"{name} is the {limb}" for limb, name in arm.joints.items())
        if "joints" in open_choices:
            found += ", but other joints fit almost as well"
        if len(arm.joints) == 1 and len(self._survey.mechanism.joints) > 1 and not self._hints.one_joint:
            found += "; no two joints are parallel and an upper arm apart"
        guess(f"{found}. Compare with the picture.")
        signs = "the ranges do not tell which way flexes" if "signs" in open_choices else "from the ranges"
        guess(f"Signs ({signs}) and offsets: move the robot by hand, and compare its angles with the arm's.")
        if (up := tuple(_rounded(arm.up))) != Z_UP:
            self.mapping["up"] = list(up)
        if not self._hints.up:  # a root that lies a little askew looks like an upright one
            doubt = ", but another fits almost as well" if "up" in open_choices else ""
            guess(f"Up is taken to be {list(up)} in the URDF's root{doubt}. All gravity depends on it.")

    def _add_joints(self) -> None:
        survey, arm = self._survey, self._arm
        limbs = {name: limb for limb, name in arm.joints.items()}
        motors = survey.motors(arm.handle.link)
        passive = [name for name in motors if name not in limbs and self._has_no_motor(name)]
        driven = [name for name in motors if name not in passive]
        declared = list(survey.interfaces)
        driven.sort(key=lambda name: declared.index(name) if name in declared else len(declared))
        locked = {name: angle for name, angle in self._angles.items() if name not in motors}
        for name, joint in urdf.named(survey.published, "joint").items():
            if joint.get("type") == "prismatic" and joint.find("mimic") is None:
                lower, upper = (urdf.number(joint, f"limit/{end}") for end in ("lower", "upper"))
                locked[name] = clamp(0.0, lower, upper) if lower < upper else 0.0
        self.mapping |= {
            "command": "position",
            "joints": [self._driven_joint(name, limbs.get(name, "")) for name in driven],
            "passive": {name: self._angles[name] for name in passive},
            "locked": locked,
        }
        for name in survey.axisless:
            self._assume(name, axis=list(DEFAULT_AXIS))
        for keys, names in self._assumed.items():
            self._guesses.append(
                f"ASSUMED, for the URDF has none that is usable: {keys} of {', '.join(names)}."
            )
        for names, guess in (
            ([name for name in driven if name not in limbs], "Taken to have motors, which hold them still"),
            (passive, "Taken to move freely"),
            (list(locked), "Taken to be clamped where 'locked' says, whatever the robot reports"),
        ):
            if names:
                self._guesses.append(f"{guess}: {', '.join(names)}.")
        if len(driven) > 1:
            self._guesses.append("The order of 'joints' must be that of the robot's controller.")

    def _has_no_motor(self, name: str) -> bool:
        """Only where the file tells motors from other joints."""
        interfaces, mechanism = self._survey.interfaces, self._survey.mechanism
        if all(interfaces.get(joint) for joint in self._arm.joints.values()):
            return not interfaces.get(name)
        rated = dict(zip(mechanism.joints, mechanism.effort > 0, strict=True))
        return not rated[name] and all(rated[joint] for joint in self._arm.joints.values())

    def _driven_joint(self, name: str, limb: str) -> dict[str, Any]:
        mechanism, offset, sign = self._survey.mechanism, self._angles[name], self._arm.signs.get(limb, 1)
        joint = {"name": name, **({"limb": limb, "sign": sign} if limb else {}), "offset": offset}
        index, ends, assumed = mechanism.joints.index(name), self._survey.ranges.get(name), dict[str, Any]()
        if ends is None:
            usual = USUAL_RANGE.get(limb, (-ASSUMED_PLAY, ASSUMED_PLAY))
            assumed["range"] = sorted(_rounded(offset + sign * end for end in usual))
        elif limb:
            self._keep_to_human_range(name, limb, limb_range(ends, sign, offset))
        if mechanism.effort[index] <= 0:
            assumed["effort"] = ASSUMED_EFFORT[limb]
        elif mechanism.effort[index] > MOST_TORQUE[limb]:
            joint["max_torque"] = MOST_TORQUE[limb]
        if mechanism.velocity[index] <= 0:
            assumed["velocity"] = ASSUMED_VELOCITY
        if assumed:
            self._assume(name, **assumed)
        return joint

    def _keep_to_human_range(self, name: str, limb: str, reach: tuple[float, float]) -> None:
        least, most = UNDRIVEN_RANGE[limb]
        low = reach[0] if reach[0] >= least else USUAL_RANGE[limb][0]
        high = reach[1] if reach[1] <= most else USUAL_RANGE[limb][1]
        if (low, high) != reach and low < high:
            ends = (self._angles[name] + self._arm.signs[limb] * end for end in (low, high))
            self._corrections.setdefault(name, {})["range"] = sorted(_rounded(ends))
            self._guesses.append(
                f"{name} goes from {math.degrees(reach[0]):.0f}° to {math.degrees(reach[1]):.0f}°, further "
                f"than a person's {limb}. Its range is narrowed here; the robot needs end stops too."
            )

    def _assume(self, name: str, **values: Any) -> None:
        self._corrections.setdefault(name, {}).update(values)
        self._assumed.setdefault(", ".join(values), []).append(name)

    def _add_handle(self) -> None:
        handle, mechanism = self._arm.handle, self._survey.mechanism
        self.mapping["handle_frame"] = handle.link
        if handle.evidence:
            name = next(name for name in ("grip", "myoexo_grip") if name not in mechanism.links)
            self.mapping["handle_frame"] = name
            self.mapping["added_links"] = {name: {"parent": handle.link, "xyz": _rounded(handle.xyz)}}
            self._guesses.append(
                f"ASSUMED: a grip on {handle.link}, in a direction taken from {handle.evidence}. Measure it."
            )
        elif not self._hints.handle:
            self._guesses.append(f"The origin of {handle.link}, the picture's ring, is taken for the grip.")
        last_joint = list(self._arm.joints.values())[-1]
        sensors = [
            link
            for link in mechanism.links
            if words_of(link) & _SENSOR_WORDS and last_joint in self._survey.motors(link)
            if handle.link in urdf.carried_links(self._survey.robot, link)
        ]
        if sensors:
            self.mapping["sensor_frame"] = sensors[0]
            self._guesses.append(
                f"{sensors[0]} is taken for a force sensor. Check its axes, and sensor_sign."
            )

    def _add_masses(self) -> None:
        """A joint that moves no mass cannot be simulated. It gets some, halfway to the handle."""
        mechanism, q, handle = self._survey.mechanism, self._arm.hanging, self._arm.handle
        inertias = dict(zip(mechanism.joints, mechanism.mass_matrix(q).diagonal(), strict=True))
        masses, grip = {}, self._survey.position(q, handle)
        for name in self._survey.motors(handle.link):
            if inertias[name] < LEAST_INERTIA:
                link = mechanism.child_links[mechanism.hinge(q, name, mechanism.frame(handle.link)).joint]
                centre = mechanism.placement(q, mechanism.frame(link)).actInv(grip) / 2
                masses[link] = {"mass": ASSUMED_MASS, "centre_of_mass": _rounded(centre)}
        self.mapping["link_corrections"], self.has_masses = masses, not masses
        if masses:
            self._guesses.append(f"ASSUMED, for want of any: the masses of {', '.join(masses)}.")

    def _add_poses(self) -> None:
        usual = RobotDescription.model_fields["home"].default
        home = dict(zip(LIMB_JOINTS, usual, strict=True))
        for limb, name in self._arm.joints.items():
            ends = self._corrections.get(name, {}).get("range") or self._survey.ranges[name]
            low, high = limb_range(ends, self._arm.signs[limb], self._angles[name])
            margin = min(HOME_MARGIN, (high - low) / 2)
            home[limb] = clamp(home[limb], low + margin, high - margin)
        if tuple(home.values()) != usual:
            self.mapping["home"] = _rounded(home.values())
        for limb in UNDRIVEN_ANGLE.keys() - self._arm.joints.keys():
            self.mapping["undriven_angle"] = angle = UNDRIVEN_ANGLE[limb]
            self._guesses.append(f"The wearer's {limb} is taken to stay at {math.degrees(angle):.0f}°.")


def _rounded(values: Iterable[float]) -> list[float]:
    return (np.round(list(values), 4) + 0.0).tolist()
