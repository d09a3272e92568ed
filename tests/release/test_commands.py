"""The release's commands, flags and choices."""

import re

import pytest
from release.surface.commands import command_breaks, describe_command
from release.surface.snapshot import released

from myoexo import MyoexoError
from myoexo.calibration.calibrate import CalibrationOptions, calibrate
from myoexo.control.robot_model import load_robot

ASK_FOR = {
    "methods": lambda name: calibrate([], CalibrationOptions(method=name)),
    "limbs": lambda name: calibrate([], CalibrationOptions(model=name)),
    "robots": load_robot,
}


@pytest.mark.parametrize("name", released("commands"))
def test_a_command_keeps_its_flags_and_positionals(name):
    assert command_breaks(released("commands")[name], describe_command(name)) == []


@pytest.mark.parametrize("kind", released("choices"))
def test_an_unknown_name_is_answered_with_every_released_one(kind):
    with pytest.raises(MyoexoError) as refusal:
        ASK_FOR[kind]("unheard-of")
    assert set(released("choices")[kind]) <= set(re.findall(r"[\w-]+", str(refusal.value)))
