"""Xacro, packages and meshes."""

import numpy as np
import pytest
from support.files.small_urdfs import FOREARM, arm, link, load, write_mapping

from myoexo.errors import MyoexoError
from myoexo.robot.meshes import read_triangles
from myoexo.robot.model import load_robot
from myoexo.robot.source import UrdfSource
from myoexo.robot.urdf import read_urdf
from myoexo.sim.exoskeleton.looks import Looks

TEXT_STL = """solid t
facet normal 0 0 1
outer loop
vertex 0 0 0
vertex 2 0 0
vertex 0 3 0
endloop
endfacet
endsolid
"""
COLLADA = """<COLLADA xmlns="http://www.collada.org/2005/11/COLLADASchema" version="1.4.1">
<asset><unit name="millimeter" meter="0.001"/><up_axis>Z_UP</up_axis></asset>
<library_geometries><geometry id="g"><mesh><source id="p">
<float_array id="a" count="9">0 0 0 2000 0 0 0 3000 0</float_array><technique_common>
<accessor source="#a" count="3" stride="3"><param name="X" type="float"/><param name="Y" type="float"/>
<param name="Z" type="float"/></accessor></technique_common></source>
<vertices id="v"><input semantic="POSITION" source="#p"/></vertices>
<triangles count="1"><input semantic="VERTEX" source="#v" offset="0"/><p>0 1 2</p></triangles>
</mesh></geometry></library_geometries><library_visual_scenes><visual_scene id="s">
<node id="n"><instance_geometry url="#g"/></node></visual_scene></library_visual_scenes>
<scene><instance_visual_scene url="#s"/></scene></COLLADA>"""
XACRO = '<robot name="small" xmlns:xacro="http://www.ros.org/wiki/xacro">'


@pytest.fixture(autouse=True)
def no_ros(monkeypatch):
    monkeypatch.delenv("AMENT_PREFIX_PATH", raising=False)
    monkeypatch.delenv("ROS_PACKAGE_PATH", raising=False)


def write(path, text):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text, encoding="utf-8")
    return path


def package(folder, name):
    write(folder / "package.xml", f"<package><name>{name}</name></package>")
    write(folder / "sizes.xacro", f'{XACRO}<xacro:property name="forearm" value="0.27"/></robot>')


def xacro_robot(folder, **keys):
    head = '<xacro:include filename="$(find parts)/sizes.xacro"/><xacro:arg name="long" default="false"/>'
    head += '<xacro:property name="long" value="$(arg long)"/>'
    text = (
        arm()
        .replace('<robot name="small">', XACRO + head)
        .replace(f'-{FOREARM}"', '${-forearm - 0.1 * long}"')
    )
    package(folder / "ws/src/checkout-main", "arm")
    write(folder / "ws/src/checkout-main/urdf/arm.urdf.xacro", text)
    return load_robot(write_mapping(folder, urdf="ws/src/checkout-main/urdf/arm.urdf.xacro", **keys))


@pytest.mark.parametrize(
    ("place", "variable", "keys"),
    [
        ("ws/src/parts-1.0", "", {}),
        ("ws/src/vendor/common/parts", "", {}),
        ("install/share/parts", "AMENT_PREFIX_PATH", {}),
        ("install/catkin/parts", "ROS_PACKAGE_PATH", {}),
        ("elsewhere", "", {"packages": {"parts": "elsewhere"}}),
    ],
)
def test_xacro_finds_a_package(tmp_path, monkeypatch, place, variable, keys):
    with pytest.raises(MyoexoError, match="cannot find the package 'parts'; give its folder"):
        xacro_robot(tmp_path)
    package(tmp_path / place, "parts")
    if variable:
        monkeypatch.setenv(variable, str(tmp_path / "install"))
    assert xacro_robot(tmp_path, **keys).handle_distance == pytest.approx(0.27)


def test_xacro_takes_arguments_and_refuses_a_misspelt_one_and_two_packages_of_a_name(tmp_path):
    package(tmp_path / "ws/src/parts", "parts")
    assert xacro_robot(tmp_path, xacro_arguments={"long": True}).handle_distance == pytest.approx(0.37)
    assert xacro_robot(tmp_path).handle_distance == pytest.approx(0.27)
    with pytest.raises(MyoexoError, match="unknown xacro argument 'lang': did you mean 'long'"):
        xacro_robot(tmp_path, xacro_arguments={"lang": True})
    package(tmp_path / "ws/src/parts_old", "parts")
    with pytest.raises(MyoexoError, match="is both"):
        xacro_robot(tmp_path)


def with_mesh(folder, reference, scale="1 1 1"):
    package(folder / "my lab", "lab")
    mesh = f'<visual><geometry><mesh filename="{reference}" scale="{scale}"/></geometry></visual>'
    write(folder / "my lab/urdf/small.urdf", arm(fore=link("fore", 1.0, inside=mesh)))
    return read_urdf(UrdfSource(urdf="my lab/urdf/small.urdf"), folder)


@pytest.mark.parametrize(
    "reference",
    [
        "package://lab/urdf/meshes/part.stl",
        "$(find lab)/urdf/meshes/part.stl",
        "file://{folder}/my lab/urdf/meshes/part.stl",
        "file://{folder}/my%20lab/urdf/meshes/part.stl",
        "meshes\\part.stl",
        "/somebody/elses/machine/meshes/part.stl",
        "package://lab/urdf/meshes/part.dae",
    ],
)
def test_a_mesh_is_found_and_read_in_metres(tmp_path, reference):
    write(tmp_path / "my lab/urdf/meshes/part.stl", TEXT_STL)
    write(tmp_path / "my lab/urdf/meshes/part.dae", COLLADA)
    mesh = with_mesh(tmp_path, reference.format(folder=tmp_path), "0.1 0.2 1").find(".//mesh")
    assert read_triangles(mesh) == pytest.approx(np.array([[[0, 0, 0], [0.2, 0, 0], [0, 0.6, 0]]]))


@pytest.mark.parametrize(
    ("reference", "why"),
    [
        ("package://other/part.stl", "cannot find the package 'other'"),
        ("package://lab/absent.stl", "there is no file"),
        ("package://lab/pointer.stl", "damaged, or no mesh"),
        ("model://lab/part.stl", "only paths, file:// and package://"),
    ],
)
def test_a_mesh_that_is_not_drawn_is_reported_and_a_rod_stands_in(tmp_path, reference, why):
    write(tmp_path / "my lab/pointer.stl", "version of a large file that was not downloaded\n")
    with_mesh(tmp_path, reference)
    looks = Looks(load_robot(write_mapping(tmp_path, urdf="my lab/urdf/small.urdf")).urdf, tmp_path)
    assert len(looks.problems) == 1 and "not drawn on fore" in looks.problems[0] and why in looks.problems[0]
    assert len(looks.robot.findall("link[@name='fore']/visual")) == 1


def test_scale_multiplies_lengths_and_keeps_masses(tmp_path):
    metres, doubled, pose = load(tmp_path, arm()), load(tmp_path, arm(), scale=2), (0.4, 0.8)
    assert doubled.gravity(pose) == pytest.approx(2 * metres.gravity(pose))
    assert doubled.mass_matrix(pose) == pytest.approx(4 * metres.mass_matrix(pose))
