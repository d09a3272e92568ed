"""What a user may say about their model."""

from typing import Literal

from myoexo.settings import Settings, setting


class ConversionOptions(Settings):
    like: str | None = setting(None, "The limb that gives the joints, the muscles' names and all else.")
    side: Literal["left", "right"] | None = setting(None, "By default the right, if the model has one.")
    joints: dict[str, str] = setting({}, "A joint's coordinate; a leading + or - fixes its sign.")
    muscles: dict[str, tuple[str, ...]] = setting({}, "The model's muscles that a channel drives.")
    zeros: dict[str, float] = setting({}, "The value of a joint's coordinate at the joint's zero.", unit="°")
    ranges: dict[str, tuple[float, float]] = setting({}, "Where a joint's cubics are fitted.", unit="°")
    held: dict[str, float] = setting({}, "The values of other coordinates; metres if they slide.", unit="°")
