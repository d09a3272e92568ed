"""What the tablet does between a fit's scores and its report."""

import asyncio
import itertools

import pytest

from myoexo import MyoexoError
from myoexo.calibration.protocol.status import CalibrationStatus
from myoexo.calibration.protocol.store import (
    EARLY_RESULT,
    RESULT,
    TRACES,
    FitResult,
    Session,
    SessionIndex,
    Store,
    Traces,
)
from myoexo_ros.tablet import early_result
from myoexo_ros.tablet.early_result import as_shown, wait_for_report
from myoexo_ros.tablet.records import read_records

FITTING = CalibrationStatus(activity="fitting", fitting="motion", candidate="0001")
SCORED = FITTING.changed(scored="0002")


def wait_through(*statuses):
    """Each is seen three times, and the last for ever. Returns the one that comes after the wait."""
    seen = itertools.chain((status for status in statuses for _ in range(3)), itertools.repeat(statuses[-1]))
    asyncio.run(wait_for_report(lambda: next(seen)))
    return next(seen)


def test_a_scored_fit_is_shown_as_the_finished_one_will_be():
    assert as_shown(FITTING) == FITTING
    assert as_shown(SCORED) == CalibrationStatus(candidate="0002", scored="0002")


def test_a_request_waits_only_for_the_report_of_a_fit_that_is_shown():
    done = CalibrationStatus(candidate="0002")
    assert wait_through(SCORED, SCORED, done) == done
    assert wait_through(FITTING, done) == FITTING


def test_the_fit_before_is_not_accepted_in_place_of_one_that_was_shown_and_lost():
    with pytest.raises(MyoexoError, match="disk is full"):
        wait_through(SCORED, CalibrationStatus(candidate="0001", message="it failed: the disk is full"))


def test_the_wait_ends_if_the_node_falls_silent(monkeypatch):
    monkeypatch.setattr(early_result, "wall_time", itertools.count(step=20).__next__)
    with pytest.raises(MyoexoError, match="still being drawn"):
        wait_through(SCORED)


def test_the_records_hold_an_unfinished_fit_only_while_the_node_vouches_for_it(tmp_path):
    session = Session.begin(Store(tmp_path).folder_of("P1"), SessionIndex(started=0.0, trials=()))
    folder = session.folder / "fits" / "0002"
    folder.mkdir(parents=True)
    FitResult(method="motion", made=1.0, scores={}, is_poor=False).save(folder / EARLY_RESULT)
    Traces(measured={}, predicted={}).save(folder / TRACES)

    def numbers(status):
        status = status.changed(store=str(tmp_path), wearer="P1", session=session.folder.name)
        return [fit["number"] for fit in read_records(status)["fits"]]

    assert (numbers(FITTING), numbers(SCORED)) == ([], ["0002"])
    (folder / EARLY_RESULT).rename(folder / RESULT)
    assert numbers(SCORED) == ["0002"]
