"""The folder of wearers: who they are, their sessions and their accepted calibrations."""

import hashlib
import os
import re
import unicodedata
from pathlib import Path

from pydantic import field_validator

from myoexo.calibration.protocol.plan import JOINTS
from myoexo.calibration.protocol.stored import Stored
from myoexo.errors import MyoexoError, unknown_name
from myoexo.settings import setting

LONGEST_NAME = 40
NARROWEST_RANGE = 0.3  # rad


class WearerRecord(Stored):
    name: str = setting(..., "A code name, not the person's own.")
    mass: float = setting(75.0, "Body mass.", unit="kg", low=15.0, high=250.0)
    upper_arm: float = setting(0.32, "Shoulder to elbow.", unit="m", low=0.15, high=0.5)
    forearm: float = setting(0.44, "Elbow to fingertip.", unit="m", low=0.2, high=0.65)
    range_of_motion: dict[str, tuple[float, float]] = setting(
        {}, "The lowest and highest angle that each joint may reach.", unit="rad"
    )

    @field_validator("name")
    @classmethod
    def _tidy_name(cls, name: str) -> str:
        name = unicodedata.normalize("NFC", name).strip()
        if not 0 < len(name) <= LONGEST_NAME or not name.isprintable():
            raise MyoexoError(f"a code name has 1 to {LONGEST_NAME} printable characters")
        return name

    @field_validator("range_of_motion")
    @classmethod
    def _check_ranges(cls, ranges: dict[str, tuple[float, float]]) -> dict[str, tuple[float, float]]:
        for joint, (low, high) in ranges.items():
            if joint not in JOINTS:
                raise unknown_name("joint", joint, JOINTS)
            if max(abs(low), abs(high)) > 3.2:
                raise MyoexoError(f"the {joint}'s limits must be within half a turn, in radians")
            if high - low < NARROWEST_RANGE:
                raise MyoexoError(f"the {joint}'s upper limit must be at least 18° above its lower limit")
        return ranges


def default_store(*, simulated: bool) -> Path:
    """Simulated wearers are kept apart, so that no real arm is driven by one's calibration."""
    folder = Path(os.environ.get("XDG_DATA_HOME") or "~/.local/share") / "myoexo"
    return folder / "simulated" if simulated else folder


class Store:
    """A folder for each wearer. Names that differ only in letter case are the same wearer."""

    def __init__(self, folder: Path | str) -> None:
        self.folder = Path(folder).expanduser().absolute()

    def folder_of(self, name: str) -> Path:
        """Only letters, digits and a hash of the name reach the path."""
        key = WearerRecord.parse({"name": name}).name.casefold()
        readable = re.sub("[^a-z0-9]", "", key)[:16] or "wearer"
        return self.folder / "wearers" / f"{readable}-{hashlib.sha256(key.encode()).hexdigest()[:12]}"

    def find(self, name: str) -> WearerRecord | None:
        path = self.folder_of(name) / "wearer.json"
        return WearerRecord.load(path) if path.exists() else None

    def save(self, wearer: WearerRecord) -> None:
        wearer.save(self.folder_of(wearer.name) / "wearer.json")

    def wearers(self) -> tuple[list[WearerRecord], list[str]]:
        """Every readable wearer by name, and what is wrong with the others."""
        wearers, problems = [], []
        for path in self.folder.glob("wearers/*/wearer.json"):
            try:
                wearers.append(WearerRecord.load(path))
            except MyoexoError as error:
                problems.append(str(error))
        return sorted(wearers, key=lambda wearer: wearer.name.casefold()), problems
