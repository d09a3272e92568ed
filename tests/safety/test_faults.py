from myoexo.safety.faults import Fault, FaultKind, FaultLevel


def test_every_fault_says_what_to_do():
    assert all("reset" in Fault(kind, "").advice.lower() for kind in FaultKind)


def test_the_advice_is_that_of_the_faults_kind():
    assert "electrode" in Fault(FaultKind.SIGNAL, "biceps is flat").advice
    assert "encoder" in Fault(FaultKind.ENCODER, "axis_a reads as still").advice


def test_the_levels_read_as_the_status_gives_them():
    assert list(FaultLevel) == ["hold", "brake"]
