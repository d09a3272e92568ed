from myoexo_ros.bringup.status_log import StatusLog
from myoexo_ros.interfaces.status import Status


def test_holding_is_not_ready_and_only_a_lasting_reason_is_told_and_once():
    no_joints = Status(state="holding", not_ready="the estimator gets no joint states")
    flat = Status(state="holding", not_ready="triceps is flat")
    fault = Status(state="fault", cause="stop", advice="Reset.", not_ready="reset the fault first")
    ready = Status(state="holding", ready=True)
    log = StatusLog()
    steps = [
        (0, no_joints),
        (2, flat),
        (4, flat),
        (5, flat),
        (9, flat),
        (10, ready),
        (11, ready),
        (12, fault),
        (20, fault),
    ]
    assert [(time, line) for time, status in steps for line in log.news(status, time)] == [
        (0, "holding"),
        (5, "not ready: triceps is flat"),
        (10, "ready: the arm can be enabled"),
        (12, "fault: stop. Reset."),
    ]
