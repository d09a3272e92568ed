"""What a push test says of the EMG leads, in words for the therapist."""

from collections.abc import Mapping, Sequence
from typing import Literal, Self

from myoexo.settings import Settings, setting

Finding = Literal["sound", "swapped", "strong", "weak", "noisy", "steady", "unusable", "mismatch", "unclear"]


class LeadVerdict(Settings):
    finding: Finding = setting(..., "`sound` passes, `unclear` says nothing, and the others fail.")
    message: str = setting(..., "The finding in plain words, and what to do.")
    leads: tuple[str, ...] = setting((), "The channels at fault.")
    unchecked: tuple[str, ...] = setting((), "In a pass, channels whose fault these pushes would not show.")

    @classmethod
    def of_pass(cls, unchecked: Sequence[str]) -> Self:
        doubt = f", but this pose could hide a fault in {_listed(unchecked)}" if unchecked else ""
        return cls(finding="sound", unchecked=tuple(unchecked), message=f"the EMG follows the pushes{doubt}")

    @classmethod
    def of_fault(cls, finding: Finding, leads: Sequence[str]) -> Self:
        named = f"the {_listed(leads)} lead{'s are' if len(leads) > 1 else ' is'}"
        message = {
            "swapped": f"the {_listed(leads)} leads look swapped; check which cable goes where",
            "strong": f"{named} far too strong; check its gain and its place, or recalibrate",
            "weak": f"{named} far too weak, or off its muscle; check its contact and its place",
            "steady": f"{named} all noise, and not following any muscle; check the contact and the cable",
            "noisy": f"{named} never quiet: noise, too much gain or a tense muscle; check the contact",
        }[finding]
        return cls(finding=finding, leads=tuple(leads), message=message)

    @classmethod
    def of_unusable(cls, qualities: Mapping[str, str]) -> Self:
        """`qualities` holds the signal monitor's word for each such lead."""
        states = _listed([f"the {lead} lead is {quality}" for lead, quality in qualities.items()])
        message = f"{states}; check the electrodes and the cable"
        return cls(finding="unusable", leads=tuple(qualities), message=message)


TOO_LITTLE = LeadVerdict(
    finding="unclear",
    message="the wearer pushed too little to tell; repeat it, pushing on the handle and not the cuffs",
)
TOO_HIGH = LeadVerdict(
    finding="unclear",
    message="the EMG does not match the pushes, but the arm is too high to tell why; lower it and repeat",
)
TOO_STRAIGHT = LeadVerdict(
    finding="unclear",
    message="the elbow is too straight for the handle to feel the pushes; repeat it with 30° of bend or more",
)
MISMATCH = LeadVerdict(
    finding="mismatch",
    message="the EMG does not follow the pushes, and no one lead explains it; check all, or recalibrate",
)


def _listed(items: Sequence[str]) -> str:
    return " and ".join(filter(None, (", ".join(items[:-1]), items[-1])))
