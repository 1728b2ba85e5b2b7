import pytest

from neurochair.core.errors import UserError
from neurochair.launching import parameter_files


def test_a_file_is_put_as_ros_wants_it(tmp_path):
    text = "a:\r\n\tsafety:\r\n\t\tros__parameters: {rates: [13, 17.5], deep: {name: “Zoë”}}\r\n"
    text += "/**: {ros__parameters: }"
    (path := tmp_path / "p.yaml").write_text(text, encoding="utf-16", newline="")
    sections = parameter_files.read(path)
    assert repr(sections) == "{'/a/safety': {'rates': [13.0, 17.5], 'deep.name': 'Zoë'}}"
    parameter_files.write(path, sections)
    assert parameter_files.read(path) == sections


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("safety: {ros_parameters: {guard: false}}", "Did you mean 'ros__parameters'"),
        ("safety: {max_speed: 0.1}", "'max_speed' is misplaced"),
        ("ros__parameters: {max_speed: 0.1}", "'ros__parameters' is misplaced"),
        ("safety: {ros__parameters: {max_speed: }}", "give 'max_speed' a number"),
    ],
)
def test_a_wrong_file_is_refused_with_its_cause(tmp_path, text, cause):
    (path := tmp_path / "p.yaml").write_text(text)
    with pytest.raises(UserError, match=cause):
        parameter_files.read(path)


@pytest.mark.parametrize(
    ("sections", "meant"),
    [
        (["/a/safty"], "/a/safty"),
        (["/safety"], "/safety"),
        (["/a/safety", "/b/safety"], None),
        (["/**", "/base"], None),
    ],
)
def test_a_section_that_just_misses_its_node_is_noticed(sections, meant):
    assert parameter_files.near_miss("/a/safety", sections) == meant
