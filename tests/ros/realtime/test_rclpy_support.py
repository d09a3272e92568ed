import subprocess
import sys

import pytest

pytest.importorskip("rclpy")
from myoexo_ros.realtime import rclpy_support


@pytest.mark.parametrize(
    ("damage", "named"),
    [
        ("del rcl.Subscription.take_message", "take_message"),
        ("sys.modules['rclpy.event_handler'] = None", "rclpy.event_handler"),
    ],
)
@pytest.mark.parametrize(
    "start",
    [
        "from myoexo_ros.bringup.process import main; sys.exit(main(['emg_input']))",
        "from myoexo.cli.main import main; sys.exit(main(['run']))",
    ],
)
def test_an_rclpy_without_a_private_name_is_named_in_one_line(damage, named, start):
    imports = (
        "import sys, rclpy.node; from rclpy.impl.implementation_singleton import rclpy_implementation as rcl"
    )
    result = subprocess.run(
        [sys.executable, "-c", f"{imports}; {damage}; {start}"], capture_output=True, text=True
    )
    (line,) = result.stderr.splitlines()
    assert result.returncode == 2
    assert "rclpy 7." in line and "is not supported" in line and named in line


def test_another_version_with_every_name_gets_a_warning(monkeypatch, capsys):
    monkeypatch.setattr(rclpy_support, "_installed_version", lambda: "9.1.0")
    rclpy_support.require_supported_rclpy()
    assert "rclpy 9.1.0 is untried" in capsys.readouterr().err
