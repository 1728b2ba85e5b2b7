import pytest

from neurochair.core.errors import UserError
from neurochair.core.files import csv_text, read_yaml, write_whole
from neurochair.pipeline.config import Config, section_class, section_names
from neurochair.safety.limits import SafetySettings
from neurochair.sim.task import Task

TEXT = "# Für den Rollstuhl\r\nversion: '1'\r\nsafety:\r\n  max_speed: 1\r\nschemes:\r\n  tanaka:\r\n"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32", "latin-1"])
def test_a_file_is_read_however_an_editor_saved_it(tmp_path, encoding):
    (path := tmp_path / "mes réglages.yaml").write_bytes(TEXT.encode(encoding))
    assert Config.load(str(path)).get("safety", SafetySettings) == SafetySettings(max_speed=1.0)


@pytest.mark.parametrize(
    "text",
    [
        "safety:\n\tmax_speed:\t0.25\t# slow",
        "safety:\r  max_speed: 0,25\r",
        "safety:\n\xa0\xa0max_speed:\xa025e-2",
        "“safety”:\n  max_speed: ‘0.25’",
        "---\nversion: 1.0\nsafety: {max_speed: .25}\n---\n\x1a",
        "safety: {<<: {max_speed: 1}, max_speed: 0.25}",
    ],
)
@pytest.mark.parametrize("encoding", ["utf-8", "cp1252"])
def test_a_file_is_read_however_it_was_typed(tmp_path, monkeypatch, text, encoding):
    monkeypatch.setenv("HOME", str(tmp_path))
    (tmp_path / "config.yaml").write_bytes(text.encode(encoding))
    assert Config.load("~/config.yaml").get("safety", SafetySettings) == SafetySettings(max_speed=0.25)


def test_a_leading_zero_is_not_octal_and_a_nested_key_has_its_own_suggestion(tmp_path):
    (path := tmp_path / "task.yaml").write_text("time_limit: 060\nroutes: {out: {steps: [{within: 1}]}}")
    assert Task.parse(read_yaml(path, "task"), "task").time_limit == 60
    with pytest.raises(
        UserError, match=r"in routes.out.steps.0, unknown setting 'witin'. Did you mean 'within'"
    ):
        Task.parse({"routes": {"out": {"steps": [{"witin": 1}]}}}, "task")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("safty: {}", "Did you mean 'safety'"),
        ("schemes: {tanka: {}}", "Did you mean 'schemes.tanaka'"),
        ("safety: 3", "'safety' should hold indented lines"),
        ("safety: {max_speed: fast}", "max_speed is 'fast'"),
        ("safety: {max_speed: yes}", "max_speed is True"),
        ("safety:\n  timeout: 0.2\n  timeout: 0.3", "line 3 .*'timeout' is given twice"),
        ("schemes:\n    tanaka:\n\tspeed: 0.2", "mixes tabs and spaces"),
        ("safety: {MAX_SPEED: 0.3}", "Did you mean 'max_speed'"),
        ("scheme: {tanaka: {}}", "Did you mean 'schemes'"),
        ("safety:\nmax_speed: 0.3", "indent it under 'safety:'"),
        ("safety: {max_speed: 1,5}", "with a point, not a comma"),
        ("safety:\n  max_speed: 1,250", "may mean 1250 or 1.250"),
        ("safety:\n  max_speed: 0:1", "max_speed is '0:1'"),
        ("schemes.tanaka: {}\nschemes: {tanaka: {}}", "'schemes.tanaka' is given twice"),
        ("safety: {}\n---\nsafety: {}", "2 YAML documents"),
        ("safety: !!bool maybe", "cannot read"),
        ('"\\e[2J": 1', r"section '\\x1b\[2J'"),
        ("- a list", "not a configuration file"),
        ("# \x97", "Save it as UTF-8"),
        ("version: 2", "version 2"),
    ],
)
def test_a_wrong_file_is_refused_with_its_cause(tmp_path, text, cause):
    (path := tmp_path / "config.yaml").write_text(text)
    with pytest.raises(UserError, match=cause):
        Config.load(str(path))


@pytest.mark.parametrize("section", section_names())
def test_every_number_has_a_meaning_and_a_range_that_holds_its_default(section):
    kind = section_class(section)
    assert kind.parse(kind().model_dump(), section) == kind()
    for name, field in kind.model_fields.items():
        assert field.description
        assert field.annotation not in {int, float} or " to " in kind.describe(name).rpartition("(")[2]


def test_a_failed_write_leaves_the_old_file_and_nothing_else(tmp_path):
    (path := tmp_path / "model").write_text("old")

    def interrupted():
        with write_whole(path) as partial:
            partial.write_text("half")
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        interrupted()
    assert [(file.name, file.read_text()) for file in tmp_path.iterdir()] == [("model", "old")]


@pytest.mark.parametrize("text", ["safety: {scan_topics: camera/scan}", "simulator: {lidars: {driver: urg}}"])
def test_one_item_in_place_of_a_list_is_named(tmp_path, text):
    (tmp_path / "config.yaml").write_text(text)
    with pytest.raises(UserError, match="should be a list"):
        Config.load(str(tmp_path / "config.yaml"))


@pytest.mark.parametrize(
    ("text", "cell"), [("=1+1", "'=1+1"), ("\t@SUM(A1)", "'\t@SUM(A1)"), ("C3-Cz", "C3-Cz")]
)
def test_a_csv_cell_is_never_a_formula(text, cell):
    assert csv_text(text) == cell
