"""The robot's nodes in one network namespace; EMG, estimator and admittance in another, hours apart."""

import json
import subprocess
import sys
from pathlib import Path

import pytest
from support.graph import PATIENT, wearer_profile
from support.namespaces import LOOPBACK_ONLY, require_namespaces
from support.other_host import libfaketime

pytestmark = pytest.mark.graph
STALE_AFTER = PATIENT["controller.stale_after"]
# When the trial ends, however it ends, so does every process that it started.
OWN_PROCESSES = ["unshare", "--pid", "--fork", "--kill-child", "--mount-proc"]


@pytest.fixture(scope="module")
def seen():
    pytest.importorskip("rclpy")
    require_namespaces()
    if not libfaketime():
        pytest.skip("a second host's clock needs libfaketime")
    needs = "unshare --time true && tc qdisc add dev lo root tbf rate 1mbit burst 4k latency 1s"
    if subprocess.run([*LOOPBACK_ONLY, "sh", "-c", needs], capture_output=True).returncode:
        pytest.skip("this kernel lacks time namespaces or the tbf queue")
    # Process ids repeat in a namespace, and Fast DDS names its shared memory by them.
    private_memory = ["sh", "-c", 'mount -t tmpfs tmpfs /dev/shm && exec "$@"', "sh"]
    settings = json.dumps(PATIENT | {"profile": wearer_profile(), "graph.rate": 100.0})
    python = [sys.executable, "-m", "support.two_hosts_trial", settings]
    trial = subprocess.run(
        [*OWN_PROCESSES, *LOOPBACK_ONLY, *private_memory, *python],
        cwd=Path(__file__).parents[1],
        capture_output=True,
        text=True,
        timeout=240,
    )
    assert trial.returncode == 0, trial.stderr
    return json.loads(trial.stdout)


def test_by_default_no_packet_leaves_the_host(seen):
    assert seen["packets_by_default"] == 0


def test_the_arm_is_assisted_with_a_clock_ahead_behind_or_stepping(seen):
    assert [round(run["offset"] / 3600) for run in seen["assisted"]] == [3, 3, -3]
    for run in seen["assisted"]:
        assert (run["state"], run["cause"]) == ("active", "")
        assert run["moved"] > 1


def test_a_cut_is_found_in_time_whichever_clock_is_ahead(seen):
    ahead, _, behind = seen["disturbed"]
    assert max(ahead["detected_after"], behind["detected_after"]) < STALE_AFTER + 0.4


def test_messages_that_come_late_are_stale_though_they_keep_coming(seen):
    _, choked, _ = seen["disturbed"]
    assert choked["emg_silent_for"] < STALE_AFTER / 2


def test_the_arm_holds_under_command_and_stays_so_when_the_link_is_back(seen):
    for run in seen["disturbed"]:
        assert "stale" in run["cause"]
        assert run["still_moving"] < 0.2
        assert run["longest_without_command"] < STALE_AFTER
        assert run["state_once_mended"] == "fault"
