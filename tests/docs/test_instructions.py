"""The README and the guides, followed block by block in a folder that looks like a new clone."""

import re
import shlex
import shutil

import pytest
from docs.markdown import GUIDES, README, ROOT, blocks, inline_code, name_of, prose
from docs.reader import Reader, commands, is_started
from docs.unrunnable import CHECKS
from support.arm_data import simulated

from myoexo.cli.main import COMMANDS
from myoexo.errors import MyoexoError
from myoexo.recordings.writing import write_recording

FOLLOWED = [README, *GUIDES]


def with_marks(page):
    shell = [block.code for block in blocks(page.read_text()) if block.language == "sh"]
    starts_graph = any(is_started(words) for code in shell for words in commands(code))
    return pytest.param(page, marks=[pytest.mark.graph] * starts_graph, id=name_of(page))


def bring_own_files(folder):
    """What the README takes its reader to have. A guide must make its own."""
    _, recordings = simulated()
    write_recording(folder / "train.csv", recordings.training[0])
    write_recording(folder / "test.csv", recordings.validation[0])
    for name in ("my_robot.urdf", "my_robot.xacro", "my_robot.urdf.xacro"):
        shutil.copy(ROOT / "urdf/two_joint.urdf", folder / name)


@pytest.fixture
def clone(tmp_path, monkeypatch):
    for name in ("config", "scripts", "urdf"):
        shutil.copytree(ROOT / name, tmp_path / name)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("XDG_DATA_HOME", str(tmp_path / "data"))
    monkeypatch.setenv("COLUMNS", "200")
    return tmp_path


@pytest.mark.parametrize("page", [with_marks(page) for page in FOLLOWED])
def test_the_page_can_be_followed(page, clone):
    if page == README:
        bring_own_files(clone)
    text = page.read_text()
    assert blocks(text)
    Reader().follow(text)


@pytest.mark.parametrize("page", FOLLOWED, ids=name_of)
def test_commands_inside_sentences_exist(page):
    for code in inline_code(page.read_text()):
        program, _, rest = code.partition(" ")
        if program == "myoexo" and rest and not rest.startswith("-"):
            assert rest.split()[0] in COMMANDS
        elif program in ("make", "pip", ".") and rest:
            CHECKS[program](*shlex.split(rest))


@pytest.mark.parametrize("page", GUIDES, ids=name_of)
def test_the_tablet_has_the_words_that_a_guide_puts_in_bold(page):
    """A sentence in bold is a warning; a label has no full stop, and at most five words."""
    static = ROOT / "ros2_ws/src/myoexo_ros/myoexo_ros/tablet/static"
    app = "".join(path.read_text() for path in [*static.rglob("*.js"), *static.glob("*.html")])
    phrases = [bold.split() for bold in re.findall(r"\*\*([^*]+)\*\*", prose(page.read_text()))]
    labels = {" ".join(words) for words in phrases if len(words) <= 5 and not words[-1].endswith(".")}
    # The app puts some labels together from their parts.
    parts = {part for label in labels for part in re.split(r"(?<=:) | (?=in )", label)}
    assert sorted(part for part in parts if part not in app) == []


@pytest.mark.parametrize(
    ("language", "code", "complaint"),
    [
        ("sh", "myoexo sim --no-such-flag", "unrecognized arguments"),
        ("sh", "myoexo run --set admittance.gian=1", "gian"),
        ("sh", "myoexo run --config absent.yaml", "absent.yaml"),
        ("sh", "myoexo inspect absent.csv", "failed"),
        ("sh", "make dmeo", "no target dmeo"),
        ("sh", "pip install '.[ros,rso]'", "no extra rso"),
        ("sh", "ros2 run controller_manager spawner absent_controller", "absent_controller"),
        ("sh", "ros2 launch myoexo_ros sim.launch.py gooey:=true", "gooey"),
        ("sh", "cd urdf && tar xf something", "no test covers tar"),
        ("python", "from myoexo import absent", "absent"),
        ("text", "never printed", "never printed"),
        ("yaml", "a: 1", "which file"),
        ("", "myoexo sim", "no language"),
    ],
)
def test_a_block_that_is_wrong_or_not_covered_fails(language, code, complaint, clone):
    with pytest.raises((AssertionError, ImportError, MyoexoError), match=complaint):
        Reader().follow(f"1. Try:\n\n   ```{language}\n   {code}\n   ```\n")
