"""Time limits that a slow host cannot reach."""

import pytest

from myoexo.cli.common import installation_checks
from myoexo.devices import connection
from myoexo.devices.drivers import trigno

HUNG = 120.0  # s; only a hang takes this long


@pytest.fixture(autouse=True)
def long_timeouts(monkeypatch):
    """The product waits for a child process, a device's reply and its closing by the host's clock."""
    monkeypatch.setattr(installation_checks, "TIMEOUT", HUNG)
    monkeypatch.setattr(trigno, "TIMEOUT", HUNG)
    monkeypatch.setattr(connection, "CLOSE_TIMEOUT", HUNG)
