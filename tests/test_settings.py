from functools import cached_property
from typing import Literal

import pytest

from myoexo.errors import MyoexoError
from myoexo.settings import Settings, setting


class Damper(Settings):
    damping: float = setting(2.0, "Virtual damping.", unit="N·m·s/rad", low=0.1, high=20)
    dead_band: Literal["soft", "hard"] | None = setting(None, "The shape of the dead band.")


@pytest.mark.parametrize(
    ("values", "words"),
    [
        ({"dampnig": 1}, "did you mean 'damping'"),
        ({"damping": 21}, "less than or equal to 20"),
        ({"damping": float("nan")}, "finite"),
        ({"damping": True}, "a number, not true"),
        ({"damping": 1, "Damping": 2}, "stands twice"),
        ({"damping": "soft"}, "not 'soft'"),
    ],
)
def test_a_mistake_is_named(values, words):
    with pytest.raises(MyoexoError, match=words):
        Damper.parse(values)


def test_a_changed_copy_is_validated():
    assert Damper().changed(damping=3).damping == 3
    with pytest.raises(MyoexoError):
        Damper().changed(damping=-1)


def test_keys_and_keywords_may_be_in_any_letter_case():
    assert Damper.parse({"DAMPING": "3", "Dead-Band": " Hard"}) == Damper(damping=3, dead_band="hard")


def test_a_cached_property_is_not_taken_for_a_key():
    class Arm(Settings):
        length: float = setting(1.0, "Length.")

        @cached_property
        def half(self):
            return self.length / 2

    arm = Arm()
    assert (arm.half, arm.changed(length=4).half) == (0.5, 2.0)


class Joint(Settings):
    sign: Literal[1, -1] = setting(1, "Direction.")


@pytest.mark.parametrize(("typed", "sign"), [("-1", -1), (" -1 ", -1), ("1", 1), ("+1", 1), (-1, -1)])
def test_a_sign_in_quotes_keeps_its_direction(typed, sign):
    assert Joint.parse({"sign": typed}).sign == sign


@pytest.mark.parametrize("typed", ["1-", "- 1", "--1", "minus", True, 0])
def test_a_doubtful_sign_is_refused(typed):
    with pytest.raises(MyoexoError, match="sign"):
        Joint.parse({"sign": typed})
