"""Finding a description's ROS packages and meshes, whether or not ROS is sourced."""

import os
import re
from collections.abc import Iterator, Mapping
from functools import cached_property
from pathlib import Path
from urllib.parse import unquote
from xml.etree import ElementTree

from myoexo.errors import MyoexoError

WORKSPACE_DEPTH = 3  # of packages below a workspace's `src` or a repository's top
_IN_PACKAGE = re.compile(r"(?:file://)?(?:package://([^/]+)|\$\(find ([^)]+)\))/(.*)")


class Packages:
    """As seen from the description `file`. `given` folders come before all others."""

    def __init__(self, file: Path, given: Mapping[str, Path]) -> None:
        self._file, self._given = file.resolve(), given
        for name, folder in given.items():
            if not folder.is_dir():
                raise MyoexoError(f"packages: {name}: there is no folder {folder}")

    def folder(self, name: str) -> Path:
        """The file's own package, else its neighbour in the workspace, else one of a sourced ROS 1 or 2."""
        if name in self._given:
            return self._given[name]
        for folder in self._file.parents:
            if _package_name(folder) == name:
                return folder
        neighbours = [folder for found, folder in self._neighbours if found == name]
        if len(neighbours) > 1:
            raise MyoexoError(
                f"package {name!r} is both {neighbours[0]} and {neighbours[1]}; choose one under 'packages'"
            )
        # A download often has no package.xml, but keeps the package's name on a folder.
        namesakes = [folder for folder in self._file.parents if folder.name == name]
        if found := neighbours or list(_sourced(name)) or namesakes:
            return found[0]
        raise MyoexoError(f"cannot find the package {name!r}; give its folder under 'packages'")

    def file(self, reference: str) -> Path:
        """Where a mesh's `filename` points, whether or not a file is there."""
        reference = reference.strip().replace("\\", "/")
        if match := _IN_PACKAGE.fullmatch(reference):
            return self.folder(match[1] or match[2]) / match[3].lstrip("/")
        if "://" in reference and not reference.startswith("file://"):
            raise MyoexoError("only paths, file:// and package:// are read")
        literal = self._file.parent / reference.removeprefix("file://")
        decoded = Path(unquote(str(literal)))
        # Exporters write their own machine's paths, whose last folders may still lie beside the file.
        tails = [self._file.parent.joinpath(*decoded.parts[cut:]) for cut in range(1, len(decoded.parts) - 1)]
        return next((path for path in (literal, decoded, *tails) if _is_file(path)), literal)

    @cached_property
    def _neighbours(self) -> list[tuple[str, Path]]:
        above = list(self._file.parents)
        own = next((folder for folder in above if _package_name(folder)), None)
        tops = [folder for folder in above[:6] if folder.name == "src" or (folder / ".git").exists()]
        found = list(_packages_under(own.parent, 1)) if own else []
        found += [package for top in tops[:2] for package in _packages_under(top, WORKSPACE_DEPTH)]
        return list(dict.fromkeys(found))


def _is_file(path: Path) -> bool:
    try:
        return path.is_file()
    except OSError:  # another user's home
        return False


def _package_name(folder: Path) -> str:
    try:
        return ElementTree.parse(folder / "package.xml").findtext("name", "").strip()
    except (OSError, ElementTree.ParseError):
        return ""


def _packages_under(folder: Path, depth: int) -> Iterator[tuple[str, Path]]:
    try:
        children = sorted(child for child in folder.iterdir() if child.is_dir() and child.name[0] != ".")
        for child in children:
            if (child / "COLCON_IGNORE").exists() or (child / "CATKIN_IGNORE").exists():
                continue
            if name := _package_name(child):
                yield name, child.resolve()
            elif depth > 1:
                yield from _packages_under(child, depth - 1)
    except PermissionError:
        return


def _sourced(name: str) -> Iterator[Path]:
    for prefix in _search_path("AMENT_PREFIX_PATH"):
        if (prefix / "share" / name).is_dir():
            yield prefix / "share" / name
    for top in _search_path("ROS_PACKAGE_PATH"):
        packages = [(_package_name(top), top), *_packages_under(top, WORKSPACE_DEPTH)]
        yield from (folder for found, folder in packages if found == name)


def _search_path(variable: str) -> list[Path]:
    return [
        path
        for entry in os.environ.get(variable, "").split(os.pathsep)
        if entry and (path := Path(entry)).is_dir()
    ]
