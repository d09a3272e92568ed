"""The count's timing, against the hardware's contract in docs/reference/robot.md."""

import random
from itertools import pairwise

import pytest
import yaml

from myoexo.files import shipped
from myoexo_ros.nodes.position_controller.watchdog_feed import WatchdogFeed


def sent(ticks, timeout=0.1):
    """Each tick is (time, count, has commanded)."""
    feed = WatchdogFeed(timeout)
    answers = [(time, feed.due(time, count, has_commanded=commanded)) for time, count, commanded in ticks]
    return [(round(time, 6), count) for time, count in answers if count is not None]


def commanding(start, end, rate=200):
    return [(tick / rate, tick + 1, True) for tick in range(round(start * rate), round(end * rate))]


@pytest.mark.parametrize("rate", [100, 130, 200, 333, 2000])
@pytest.mark.parametrize("timeout", [0.05, 0.1])
def test_five_changing_counts_go_out_in_each_timeout(rate, timeout):
    counts = sent(commanding(0, 2, rate), timeout)
    assert len(counts) == pytest.approx(5 * 2 / timeout, abs=2)
    assert all(a[1] != b[1] and b[0] - a[0] < timeout / 5 + 1.01 / rate for a, b in pairwise(counts))


def test_zero_goes_out_at_once_and_again_for_a_robot_that_missed_it():
    braking = [(tick / 200, 0, tick < 8) for tick in range(5, 14)]
    assert sent(commanding(0, 0.025) + braking) == [(0.02, 5), (0.025, 0), (0.045, 0), (0.065, 0)]


def test_a_tick_without_a_command_sends_no_count_that_was_held_back():
    silent = [(tick / 200, 7, False) for tick in range(7, 60)]
    assert sent(commanding(0, 0.035) + silent) == [(0.02, 5)]


def test_a_clock_that_is_set_back_stops_neither_counts_nor_zeros():
    assert sent(commanding(9, 9.01) + commanding(0, 0.025)) == [(0.02, 5)]
    assert sent([(9.0, 0, False), (0.0, 0, False)]) == [(9.0, 0), (0.0, 0)]


@pytest.mark.parametrize("seed", range(20))
def test_closed_brakes_open_only_after_20_ms_of_fresh_commands_and_never_stay_open_at_zero(seed):
    draw, feed = random.Random(seed), WatchdogFeed()
    time, count, on_the_robot, commands, openings = 0.0, 0, 0, [], 0
    for _ in range(200):
        kind = draw.choice(["command", "command", "silent", "parting", "braked", "stall"])
        for _ in range(1 if kind == "stall" else draw.randint(1, 12)):
            time += draw.uniform(0.1, 0.5) if kind == "stall" else draw.uniform(0.001, 0.008)
            count += kind == "command"
            asked = 0 if kind in ("parting", "braked") else count
            if not asked or (commands and time - commands[-1] >= 0.1):
                commands = []
            if asked and kind == "command":
                commands.append(time)
            due = feed.due(time, asked, has_commanded=kind in ("command", "parting"))
            if due:
                assert commands[-1] == time and time - commands[0] > 0.0199
                openings += not on_the_robot
            on_the_robot = on_the_robot if due is None else due
            assert asked or not on_the_robot
    assert openings > 5


def test_the_example_controllers_forward_the_count_to_the_documented_interface():
    topics = pytest.importorskip("myoexo_ros.topics", exc_type=ImportError)
    controllers = yaml.safe_load(shipped("config/robots/ros2_control/controllers.yaml").read_text())
    name = topics.WATCHDOG.name.removesuffix("/commands")
    loaded = controllers["controller_manager"]["ros__parameters"][name]
    assert loaded == {"type": "forward_command_controller/ForwardCommandController"}
    assert controllers[name]["ros__parameters"] == {"joints": ["watchdog"], "interface_name": "count"}
