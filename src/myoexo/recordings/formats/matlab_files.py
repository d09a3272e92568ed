"""MATLAB v5 and v7.3 files to plain Python: structs are dicts, cells are lists, text is str."""

import struct
import warnings
import zlib
from pathlib import Path
from types import ModuleType
from typing import Any

import numpy as np

from myoexo.errors import MyoexoError, import_optional
from myoexo.recordings.limits import DEEPEST_NESTING, check_packing, check_size

_COMPRESSED = 15  # the type of a v5 element that is packed with zlib
_MOST_VARIABLES = 100_000


def import_reader(path: Path) -> ModuleType:
    with path.open("rb") as file:
        is_hdf5 = file.read(10) == b"MATLAB 7.3"
    return import_optional("h5py" if is_hdf5 else "scipy.io", "formats", "reading this MATLAB file")


def load_variables(path: Path) -> dict[str, Any]:
    reader, size = import_reader(path), path.stat().st_size
    if reader.__name__ == "h5py":
        with reader.File(path, "r") as root:
            return _Hdf5Reader(root, size).read(root, 0)
    check_packing(size, _unpacked_size(path))
    with path.open("rb") as file, warnings.catch_warnings(action="ignore"):
        variables = reader.loadmat(file, simplify_cells=True)
    return {name: value for name, value in variables.items() if not name.startswith("__")}


def check_depth(depth: int) -> None:
    if depth > DEEPEST_NESTING:
        raise MyoexoError(f"its structs nest over {DEEPEST_NESTING} deep, which is the limit")


def _unpacked_size(path: Path) -> int:
    """A packed variable states its size in its first eight bytes."""
    total = 0
    with path.open("rb") as file:
        byte_order = "<" if file.read(128).endswith(b"IM") else ">"
        position = file.tell()
        while len(tag := file.read(8)) == 8:
            element_type, size = struct.unpack(f"{byte_order}II", tag)
            inner = (
                zlib.decompressobj().decompress(file.read(1024), 8) if element_type == _COMPRESSED else tag
            )
            total += struct.unpack(f"{byte_order}II", inner)[1]
            position = file.seek(position + 8 + size)
    return total


class _Hdf5Reader:
    def __init__(self, root: Any, file_size: int) -> None:
        self.root, self.file_size = root, file_size
        self.nodes = self.values = self.bytes = 0

    def read(self, node: Any, depth: int) -> Any:
        import h5py

        check_depth(depth)
        self.nodes += 1
        if self.nodes > _MOST_VARIABLES:
            raise MyoexoError(f"it has over {_MOST_VARIABLES:,} variables, which is the limit")
        if isinstance(node, h5py.Group):
            # Links and external storage would read other files on this computer.
            names = [name for name in node if isinstance(node.get(name, getlink=True), h5py.HardLink)]
            return {name: self.read(node[name], depth + 1) for name in names if not name.startswith("#")}
        if node.attrs.get("MATLAB_empty") or node.external or node.is_virtual:
            return None
        self.values, self.bytes = self.values + node.size, self.bytes + node.nbytes
        check_size(self.values)
        check_packing(self.file_size, self.bytes)
        content = np.asarray(node[()]).T  # MATLAB stores columns first
        if h5py.check_ref_dtype(node.dtype):
            return [self.read(self.root[reference], depth + 1) for reference in content.ravel()]
        if node.attrs.get("MATLAB_class") == b"char":
            rows = ["".join(map(chr, row)) for row in np.atleast_2d(content)]
            return rows[0] if len(rows) == 1 else rows
        return None if "MATLAB_object_decode" in node.attrs else content.squeeze()
