"""Reading a URDF's meshes with Assimp, which comes with Pinocchio.

PyBullet's own readers draw nothing, and say nothing, for text STL and much COLLADA.
"""

import os
import re
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path
from urllib.parse import unquote
from xml.etree.ElementTree import Element

import numpy as np

from myoexo.arrays import FloatArray
from myoexo.errors import MyoexoError
from myoexo.robot.urdf import MESH_PROBLEM, numbers

_COLLADA_UNIT = re.compile(rb"<unit\b[^>]*\bmeter=[\"'](\d*\.?\d+(?:[eE][-+]?\d+)?)[\"']")


def read_triangles(mesh: Element) -> FloatArray:
    """(triangles, 3 corners, xyz) of a <mesh> that `read_urdf` has resolved, in metres."""
    if problem := mesh.get(MESH_PROBLEM):
        raise MyoexoError(f"{mesh.get('filename')}: {problem}")
    path = Path(unquote(mesh.get("filename", "").removeprefix("file://")))
    if not os.access(path, os.R_OK):
        raise MyoexoError(f"there is no file {path}")
    library = next(filter(find_spec, ("coal", "hppfcl")), "")  # its names since and before Pinocchio 3.4
    if not library:
        raise MyoexoError(f"reading {path} needs Coal: pip install coal")
    scale = numbers(mesh, "scale", (1, 1, 1))
    try:
        solid = import_module(library).MeshLoader().load(str(path))
        if path.suffix.lower() == ".dae" and (unit := _COLLADA_UNIT.search(path.read_bytes())):
            scale = scale * float(unit[1])  # Coal leaves it out, with the turn to y up
    except (ValueError, RuntimeError, OSError) as error:
        raise MyoexoError(f"{path} is damaged, or no mesh") from error
    faces = [(face[0], face[1], face[2]) for face in map(solid.tri_indices, range(solid.num_tris))]
    if not faces:
        raise MyoexoError(f"{path} has no triangle")
    triangles = (solid.vertices() * scale)[np.array(faces)]
    return triangles[:, ::-1] if scale.prod() < 0 else triangles  # a mirror turns faces inside out
