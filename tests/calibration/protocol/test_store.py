import json

import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from myoexo import MyoexoError
from myoexo.calibration.protocol.store import Store, WearerRecord


@given(st.text("./\\~: \n\0aZ9ßé李\u202e", max_size=45))
@example("../../etc/passwd")
@example("/root")
@example("..")
@example("C:\\con")
@example("a\0b")
def test_no_name_chooses_a_path(name):
    try:
        folder = Store("/store").folder_of(name)
    except MyoexoError as error:
        assert "1 to 40 printable characters" in str(error)
    else:
        assert str(folder.parent) == "/store/wearers"
        assert folder.name.isascii() and folder.name.replace("-", "").isalnum()


def test_names_come_back_as_typed_and_stay_apart(tmp_path):
    store, names = Store(tmp_path), ["=1+1", "<b>", "a/b", "a.b", "李", "007", "null"]
    for mass, name in enumerate(names, 50):
        store.save(WearerRecord(name=name, mass=mass))
    assert [(store.find(name).name, store.find(name).mass) for name in names] == list(
        zip(names, range(50, 57), strict=True)
    )
    assert store.find(" A/B ").name == "a/b"


@pytest.mark.parametrize(
    ("text", "cause"), [("{", "wearer.json"), (json.dumps({"version": 2, "x": 1}), "version 2")]
)
def test_a_damaged_wearer_is_named_and_hides_no_other(tmp_path, text, cause):
    store = Store(tmp_path)
    for name in ("good", "bad"):
        store.save(WearerRecord(name=name))
    (store.folder_of("bad") / "wearer.json").write_text(text)
    wearers, problems = store.wearers()
    assert [wearer.name for wearer in wearers] == ["good"]
    assert len(problems) == 1 and cause in problems[0]


@pytest.mark.parametrize(
    ("ranges", "cause"),
    [
        ({"elbow": (10, 120)}, "radians"),
        ({"elbow": (1.0, 0.2)}, "above its lower"),
        ({"elbw": (0, 1)}, "'elbow'"),
    ],
)
def test_an_impossible_range_of_motion_is_refused(ranges, cause):
    with pytest.raises(MyoexoError, match=cause):
        WearerRecord.parse({"name": "P1", "range_of_motion": ranges})
