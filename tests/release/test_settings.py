"""The release's settings: names, defaults, units, what they accept, and which change while running."""

import pkgutil

import pytest
from release.internals import live_settings
from release.surface.settings import describe_settings, setting_breaks
from release.surface.snapshot import losses, released


@pytest.mark.parametrize("path", released("settings"))
def test_every_setting_keeps_its_default_and_accepts_what_it_did(path):
    now = describe_settings(pkgutil.resolve_name(path)())
    assert losses(released("settings")[path], now, setting_breaks) == []


def test_live_settings_stay_live():
    assert set(released("live-settings")) <= set(live_settings())
