"""A whole mapping for a published robot: the proposal, with its kind of command and its gains."""

from pathlib import Path
from typing import Any

from myoexo.control.stability import SAFE_MARGIN, SOFTEST, has_inertia, suggest_gains
from myoexo.errors import MyoexoError
from myoexo.robot.corrections import corrected
from myoexo.robot.description import RobotDescription
from myoexo.robot.model import RobotModel
from myoexo.robot.proposal.arm_search import Hints
from myoexo.robot.proposal.mapping import Proposal
from myoexo.robot.source import UrdfSource
from myoexo.robot.urdf import as_text, read_urdf


def propose_mapping(
    source: UrdfSource, folder: Path, hints: Hints, command: str | None = None
) -> dict[str, Any]:
    """The content of a mapping that is to lie in `folder`. With joints from `hints`, it may not load.

    Unless told, it takes effort commands if the robot offers them and safe gains can hold an arm.
    """
    published = read_urdf(source, folder)
    proposal = Proposal(published, source, hints)
    mapping, guess = proposal.mapping, proposal.mapping["unchecked"].append
    description = RobotDescription.parse(mapping)
    try:
        model = RobotModel(description, as_text(corrected(published, description)))
    except MyoexoError:
        return mapping  # loading it gives the reason
    command = command or (min(proposal.commands) if len(proposal.commands) == 1 else None)
    servo = "The robot's own servo must then limit its torque."
    if command == "position":
        guess(f"Position commands. {servo}")
        return mapping
    if not (command or (proposal.has_masses and has_inertia(model))):
        guess(f"Position commands, because effort commands need the real masses. {servo}")
        return mapping
    gains, margin = suggest_gains(model), f"{1000 * SAFE_MARGIN:.0f} ms of delay"
    soft = [
        f"{joint.name} only {stiffness:g} N·m/rad"
        for joint, (stiffness, _) in zip(description.joints, gains, strict=True)
        if stiffness < SOFTEST[joint.limb]
    ]
    if soft and not command:
        guess(
            f"Position commands, because with the URDF's inertia and friction, gains that bear {margin} "
            f"give {soft[0]}. {servo}"
        )
        return mapping
    mapping["command"] = "effort"
    for joint, (stiffness, damping) in zip(mapping["joints"], gains, strict=True):
        joint |= {"stiffness": stiffness, "damping": damping}
    guess(f"The gains bear {margin} only if the URDF's inertia and damping are true. Its masses set gravity.")
    return mapping
