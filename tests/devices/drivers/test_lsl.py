"""liblsl's outlets bind every interface, so it only ever starts inside a namespace with no way out."""

import importlib.util
import json
import os
import subprocess
import sys

import numpy as np
import pytest
from support import lsl_trial
from support.namespaces import LOOPBACK_ONLY, require_namespaces

from myoexo.devices.drivers.lsl import missing_samples


def test_against_a_real_outlet():
    if not importlib.util.find_spec("pylsl"):
        pytest.skip("the extra `lsl` is not installed")
    require_namespaces()
    environment = {name: value for name, value in os.environ.items() if name != "LSLAPICFG"}
    command = [*LOOPBACK_ONLY, sys.executable, "-P", lsl_trial.__file__]
    trial = subprocess.run(command, env=environment, capture_output=True, text=True)
    assert trial.returncode == 0, trial.stderr
    seen = json.loads(trial.stdout)

    assert """no LSL streams named 'leg' (seen: "arm's")""" in seen["absent"]
    backlog = seen["backlog"]
    assert backlog["rate"] == 1000
    assert backlog["last"] == pytest.approx([3999e-6, -3999e-6])
    assert backlog["age"] == pytest.approx(0.5, abs=0.25)  # liblsl adds its estimate of the clocks' offset
    assert (3999 - backlog["first"][0] * 1e6) / 1000 + backlog["age"] == pytest.approx(1, abs=0.002)
    assert seen["lost_in_gap"] == 100
    assert seen["dropped"] == "the LSL stream was lost"
    old_block, problem = seen["old"]
    assert old_block is None and problem.endswith(" s late")
    assert seen["resumed"] == [pytest.approx([7e-6, -7e-6])]
    assert seen["packets_for_other_hosts"] == 0


def test_jitter_in_stamps_is_no_loss():
    assert missing_samples(np.array([-np.inf, 0.001, 0.012, -0.010, 0.001]), 1000) == 0
    assert missing_samples(np.array([0.001, 0.051, 0.031]), 1000) == 80
    assert missing_samples(np.array([0.5]), 0) == 0
