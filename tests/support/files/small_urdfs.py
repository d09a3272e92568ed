"""Small robot descriptions, built from parts."""

import yaml

from myoexo.robot.model import load_robot

UPPER_ARM, FOREARM = 0.3, 0.35
UPPER_MASS, FORE_MASS = 2.0, 1.0  # each at its segment's middle


def words(values):
    return " ".join(repr(float(value)) for value in values)


def link(name, mass=0.0, centre=(0, 0, 0), inside=""):
    moment = mass / 100
    inertial = (
        f'<inertial><origin xyz="{words(centre)}"/><mass value="{mass}"/>'
        f'<inertia ixx="{moment}" iyy="{moment}" izz="{moment}" ixy="0" ixz="0" iyz="0"/></inertial>'
    )
    return f'<link name="{name}">{inertial if mass else ""}{inside}</link>'


def joint(name, kind, parent, child, xyz=(0, 0, 0), rpy=(0, 0, 0), axis=(0, -1, 0), limits=None, inside=""):
    limit = '<limit lower="{}" upper="{}" effort="80" velocity="3"/>'.format(*limits) if limits else ""
    return (
        f'<joint name="{name}" type="{kind}"><parent link="{parent}"/><child link="{child}"/>'
        f'<origin xyz="{words(xyz)}" rpy="{words(rpy)}"/><axis xyz="{words(axis)}"/>{limit}{inside}</joint>'
    )


def mimic(leader, multiplier=1.0, offset=0.0):
    return f'<mimic joint="{leader}" multiplier="{multiplier}" offset="{offset}"/>'


def dynamics(damping, friction=0.0):
    return f'<dynamics damping="{damping}" friction="{friction}"/>'


def robot_of(*parts):
    return '<robot name="small">\n' + "\n".join(parts) + "\n</robot>\n"


def arm(*more, **replaced):
    """It hangs at zero and faces x. A keyword replaces the part of that name."""
    parts = {
        "base": link("base"),
        "a": joint("a", "revolute", "base", "upper", limits=(-0.5, 2.1), inside=dynamics(8)),
        "upper": link("upper", UPPER_MASS, (0, 0, -UPPER_ARM / 2)),
        "b": joint("b", "revolute", "upper", "fore", (0, 0, -UPPER_ARM), limits=(0, 2.3), inside=dynamics(5)),
        "fore": link("fore", FORE_MASS, (0, 0, -FOREARM / 2)),
        "mount": joint("mount", "fixed", "fore", "grip", (0, 0, -FOREARM)),
        "grip": link("grip"),
    }
    return robot_of(*(parts | replaced).values(), *more)


def write_mapping(folder, **keys):
    joints = [
        {"name": "a", "limb": "shoulder", "stiffness": 300, "damping": 8},
        {"name": "b", "limb": "elbow", "stiffness": 150, "damping": 3},
    ]
    path = folder / "small.yaml"
    path.write_text(yaml.dump({"urdf": "small.urdf", "joints": joints, "handle_frame": "grip"} | keys))
    return path


def load(folder, urdf, **keys):
    (folder / "small.urdf").write_text(urdf, encoding="utf-8")
    return load_robot(write_mapping(folder, **keys))
