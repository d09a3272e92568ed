"""What the store's JSON files and numbered folders have in common."""

from pathlib import Path
from typing import Any

from pydantic import model_validator

from myoexo.errors import MyoexoError
from myoexo.files import write_text
from myoexo.settings import Settings, setting

VERSION = 1


class Stored(Settings):
    """A versioned JSON file."""

    version: int = setting(VERSION, "The version of the file's format.")

    @model_validator(mode="before")
    @classmethod
    def _refuse_other_versions(cls, values: Any) -> Any:
        if isinstance(values, dict) and values.get("version", VERSION) != VERSION:
            raise MyoexoError(f"format version {values['version']!r} is not {VERSION}; update myoexo")
        return values

    def save(self, path: Path) -> None:
        write_text(path, self.model_dump_json(indent=1) + "\n")


def numbered_folders(parent: Path, holding: str = "") -> list[Path]:
    """Oldest first. A folder counts only once the file `holding`, which is written last, is in it."""
    folders = [path for path in parent.glob("[0-9]*") if path.name.isdecimal() and (path / holding).exists()]
    return sorted(folders, key=lambda path: int(path.name))


def new_numbered_folder(parent: Path) -> Path:
    earlier = numbered_folders(parent)
    folder = parent / f"{int(earlier[-1].name) + 1 if earlier else 1:04}"
    try:
        folder.mkdir(parents=True)
    except OSError as error:
        raise MyoexoError(f"cannot make the folder {folder}: {error.strerror}") from error
    return folder
