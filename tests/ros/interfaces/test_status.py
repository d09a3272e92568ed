"""The status as it is recorded, and as the run report reads it."""

from support import bags

from myoexo.reports.run import load_run
from myoexo.reports.run_events import run_events
from myoexo_ros.interfaces.status import Status


def test_the_report_shows_each_faults_level_a_lowering_and_the_warnings_that_stood_during_movement(tmp_path):
    held = Status(state="fault", cause="stop", fault_level="hold", warnings=("no sensor",))
    statuses = [
        Status(state="starting", warnings=("no watchdog yet", "no sensor")),
        held,
        Status(state="lowering", warnings=("no sensor",)),
        held.model_copy(update={"fault_level": "brake", "brake_cause": "stale joint state"}),
    ]
    messages = [(at, "/myoexo/status", bags.text(each.model_dump_json())) for at, each in enumerate(statuses)]
    assert [event[1:] for event in run_events(load_run(bags.write_run(tmp_path, messages)))] == [
        ("state", "starting"),
        ("fault", "stop (hold)"),
        ("state", "lowering"),
        ("warning", "no sensor"),
        ("fault", "stop (brake: stale joint state)"),
    ]
