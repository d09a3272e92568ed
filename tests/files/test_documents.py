import json

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from myoexo.errors import MyoexoError
from myoexo.files.documents import read_document

CONTENT = {"unit": "µV", "gain": 0.001, "channels": [1, "b"], "on": True}
TEXTS = {
    "yaml": "# 61 µm\nunit: µV\ngain: 1e-3\nchannels:\n  - 1\n  - b\non: TRUE\n",
    "JSON": json.dumps(CONTENT, ensure_ascii=False, indent=1),
}
LAUGHS = "a0: &a0 [x, x, x]\n" + "".join(f"a{n + 1}: &a{n + 1} [{f'*a{n}, ' * 9}]\n" for n in range(9))
TOWER = "a0: &a0 [x]\n" + "".join(f"a{n + 1}: &a{n + 1} [*a{n}]\n" for n in range(50))


@pytest.fixture
def load(tmp_path):
    def load(suffix, text, encoding="utf-8"):
        (tmp_path / f"file.{suffix}").write_bytes(text.encode(encoding))
        return read_document(tmp_path / f"file.{suffix}")

    return load


@pytest.mark.parametrize("suffix", TEXTS)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_a_document_is_the_same_however_it_is_saved(load, suffix, encoding):
    text = TEXTS[suffix]
    pasted = "```yaml\n" + text.replace(": ", ":\xa0") + "\n```\n"
    for saved in (text, text.replace("\n", "\r\n"), text.replace("\n", "\r"), pasted):
        assert load(suffix, saved, encoding) == CONTENT


def test_yaml_has_no_octal_clock_or_date_surprises(load):
    assert load("yaml", "a: [010, 1:30, 2024-01-02, -.5, 2E3]") == {
        "a": ["010", "1:30", "2024-01-02", -0.5, 2000]
    }


def test_a_merged_key_may_be_overridden(load):
    content = load("yaml", "a: &a {x: 1, y: 2}\nb: &b {<<: *a, x: 3}\nc: {<<: *b}")
    assert content["b"] == content["c"] == {"x": 3, "y": 2}


FAULTS = {
    "twice, on lines 1 and 3": ("yaml", "gain: 1\nother: 2\ngain: 3"),
    "'gain' stands twice": ("json", '{"gain": 1, "gain": 3}'),
    "line 2: indent with spaces": ("yaml", "a:\n\tb: 1"),
    "line 2: while parsing": ("yaml", "a: [1,\nb: }"),
    "line 2, column 1: remove the comma": ("json", '{"a": 1,\n}'),
    "no comments": ("json", '// gains\n{"a": 1}'),
    "is empty": ("yaml", " \n"),
    "keys and values": ("yaml", "- 1"),
    "constructor for the tag": ("yaml", "a: !!python/object/apply:builtins.len [[1]]"),
    "over 500,000 values": ("yaml", LAUGHS),
    "contains itself": ("yaml", "a: &a [*a]"),
    "nests over 32|maximum nesting": ("yaml", "a: " + "[" * 100_000),
    "nests over 32 deep": ("yaml", TOWER),
    "nests over": ("json", "[" * 100_000),
    "over 32 deep": ("json", '{"a":' * 40 + "1" + "}" * 40),
    "over 2 MiB": ("yaml", "#" * 2_200_000),
}


@pytest.mark.parametrize("words", FAULTS)
def test_a_fault_is_named(load, words):
    with pytest.raises(MyoexoError, match=words):
        load(*FAULTS[words])


PIECES = [
    *"\n\t :-,[]{}\"'#?|>%\0é1",
    "a: ",
    "&a ",
    "*a",
    "<<: ",
    "!!int ",
    "!!set ",
    "!!bool ",
    "!!map ",
    "---\n",
]


@settings(max_examples=300)
@given(suffix=st.sampled_from(["yaml", "json"]), pieces=st.lists(st.sampled_from(PIECES), max_size=12))
def test_any_text_gives_a_mapping_or_a_clear_error(tmp_path_factory, suffix, pieces):
    path = tmp_path_factory.getbasetemp() / f"any.{suffix}"
    path.write_text("".join(pieces), encoding="utf-8")
    try:
        assert isinstance(read_document(path), dict)
    except MyoexoError as error:
        assert path.name in str(error)
