"""Limits on settings files, and their parsers under fuzzing: a result or a `UserError`, and nothing else."""

import tracemalloc
from contextlib import suppress
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from neurochair.core.errors import UserError
from neurochair.launching import parameter_files
from neurochair.launching.plan import plan
from neurochair.launching.substitutions import Context
from neurochair.pipeline.config import Config
from neurochair.sim import sdf_xml
from neurochair.sim.world import load_world

LAUGHS = "a0: &a0 [x, x]\n" + "".join(f"a{n + 1}: &a{n + 1} [*a{n}, *a{n}, *a{n}]\n" for n in range(30))
MERGES = "a0: &a0 {x: 1}\n" + "".join(f"a{n + 1}: &a{n + 1} {{<<: [*a{n}, *a{n}]}}\n" for n in range(20))
CHAIN = "a0: &a0 []\n" + "".join(f"a{n + 1}: &a{n + 1} [*a{n}]\n" for n in range(60))
READERS = {
    "config": lambda path: Config.load(str(path)),
    "parameters": parameter_files.read,
    "launch": lambda path: plan(path, {}, {}, path.parent),
    "world": load_world,
}
SAMPLES = {
    "config": "version: 1\nsafety:\n  max_speed: 0.3\nschemes:\n  tanaka: {speed: 0.2}\n",
    "parameters": "/**:\n  ros__parameters:\n    max_speed: 0.3\n    models: [a, b]\n",
    "launch": "launch:\n- arg: {name: a, default: b}\n"
    "- group:\n  - executable: {cmd: x $(if $(equals 1 $(var a)) c)}",
    "world": """<?xml version="1.0" encoding="ascii"?><sdf version="1.9"><world name="w"><model name="m">
        <pose degrees="true">3 0 0.5 0 0 90</pose><link name="l"><collision name="c"><geometry>
        <box><size>1 1 1</size></box></geometry></collision></link></model>
        <include><uri>model://wheelchair</uri></include></world></sdf>""",
}
NOISE = st.sampled_from(
    [
        *"\0\t\n :,-[]{}<>&*!'\"\\$()#%?|“é/",
        "!!int ",
        "!!set ",
        "&a ",
        "*a",
        "<<: ",
        "1e999",
        "nan",
        "9" * 400,
    ]
)


@pytest.fixture(scope="module")
def file(tmp_path_factory):
    return tmp_path_factory.mktemp("settings") / "mes réglages"


@pytest.mark.parametrize("reader", ["config", "parameters", "launch"])
@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (LAUGHS, "over 50,000 values"),
        (MERGES, "over 50,000 values"),
        (CHAIN, "over 50 levels"),
        ("a: " + "[" * 200, "over 50 levels"),
        ("a: &a [*a]", "inside itself"),
    ],
    ids=["aliases", "merges", "chain", "brackets", "circle"],
)
def test_yaml_past_a_limit_is_refused(file, reader, text, cause):
    file.write_text(text)
    with pytest.raises(UserError, match=cause):
        READERS[reader](file)


@pytest.mark.parametrize("reader", READERS)
def test_a_huge_file_is_refused_without_being_read(file, reader):
    with file.open("wb") as sparse:
        sparse.truncate(2**32)
    tracemalloc.start()
    try:
        with pytest.raises(UserError, match="KiB, the limit for a"):
            READERS[reader](file)
        assert tracemalloc.get_traced_memory()[1] < 20e6
    finally:
        tracemalloc.stop()
        file.unlink()


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("<a>" * 5000, "over 100 levels"),
        ("<sdf>" + "<a/>" * sdf_xml.MOST_ELEMENTS, "over 300,000 elements"),
        ('<!DOCTYPE sdf SYSTEM "other.dtd"><sdf>&wall;</sdf>', "entity 'wall'"),
        ('<!DOCTYPE sdf [<!ATTLIST a b CDATA "c">]><sdf/>', "attribute list 'a'"),
        ("<sdf version=“1.9”/>", "curly quotes"),
        (SAMPLES["world"].replace("<link", "<pose>1 0 0 0 0 0</pose><link"), "<pose> is given twice"),
        (SAMPLES["world"].replace("0.5", "0,5"), "with a point for decimals"),
    ],
    ids=["deep", "wide", "external", "defaults", "quotes", "doubled", "comma"],
)
def test_doubtful_or_oversized_sdf_is_refused(file, text, cause):
    file.write_text(text, encoding="utf-8")
    with pytest.raises(UserError, match=cause):
        load_world(file)


@pytest.mark.parametrize("encoding", ["latin-1", "utf-8", "utf-8-sig", "utf-16", "utf-16-le"])
def test_sdf_that_was_saved_anew_outlives_its_declaration(file, encoding):
    file.write_bytes('<?xml version="1.0" encoding="ISO-8859-1"?><sdf name="Küche"/>'.encode(encoding))
    assert sdf_xml.read_xml(file).name == "Küche"


def test_substitutions_cannot_nest_or_grow_without_end(file):
    with pytest.raises(UserError, match="over 30 levels"):
        Context({}, {}, Path()).expand("$(not " * 5000)
    file.write_text("launch:\n" + "- let: {name: a, value: $(var a x)$(var a x)}\n" * 60)
    with pytest.raises(UserError, match="over 100,000 characters"):
        READERS["launch"](file)


@pytest.mark.parametrize("reader", READERS)
@settings(max_examples=100)
@given(edits=st.lists(st.tuples(st.integers(0, 400), st.integers(0, 4), NOISE), max_size=3))
def test_a_damaged_file_is_read_or_refused(file, reader, edits):
    text = SAMPLES[reader]
    for place, cut, noise in edits:
        at = place % len(text)
        text = text[:at] + noise + text[at + cut :]
    file.write_text(text, encoding="utf-8")
    with suppress(*[UserError] if edits else []):
        READERS[reader](file)


@settings(max_examples=200)
@given(
    st.lists(NOISE | st.sampled_from(["$(var ", "$(if ", "$(env ", "$(not ", "a", "true", ")"])).map("".join)
)
def test_any_command_is_split_or_refused(text):
    with suppress(UserError):
        assert all(isinstance(word, str) for word in Context({"a": "1"}, {}, Path()).split(text))


@given(st.text())
def test_escaped_text_comes_through_a_substitution_unchanged(text):
    escaped = "".join(f"\\{letter}" for letter in text if letter != "\0")
    assert Context({}, {}, Path()).expand(f"$(if true '{escaped}')") == text.replace("\0", "")
