import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from neurochair.core.errors import UserError
from neurochair.launching import why_no_ros
from neurochair.launching.plan import plan
from neurochair.launching.substitutions import Context


@pytest.mark.parametrize(
    ("action", "arguments", "message"),
    [
        ("arg: {name: world, default: a}", {"wrold": "b"}, "no argument 'wrold'. Did you mean 'world'"),
        ("arg: {name: world}", {"wrold": "b"}, "Did you mean 'world'"),
        ("arg: {name: world, description: Where}", {}, "add world:=VALUE. Where"),
        ("arg: {name: w, choice: [{value: grid}]}", {"w": "gird"}, "Did you mean 'grid'"),
        ("arg: {name: speed, default: 1.0}", {}, "put 1.0 in quotes"),
        ("timer: {period: '1'}", {}, "'timer' needs the real ros2 launch"),
        ("group: {if: 'false', children: [node: {pkg: a, exe: b}]}", {}, "Did you mean 'exec'"),
        ("node: {pkg: absent, exec: b}", {}, "'absent' was not found"),
        ("node: {pkg: a}", {}, "lacks 'exec'"),
        ("let: {name: a, value: $(eval 1)}", {}, r"\$\(eval\) needs the real ros2 launch"),
        ("let: {name: a, value: $(equals b '')}", {}, r"takes '' for \[\]"),
        ("let: {name: a, value: $(var b}", {}, "check the brackets"),
        ("let: {name: a, value: $(var b)}", {}, r"\$\(var b\) is not set"),
        ("let: {name: a, value: b, if: maybe}", {}, "'maybe' is not a condition"),
        ("push_ros_namespace: {namespace: my chair}", {}, "'my chair' cannot name"),
        ("include: {file: $(dirname)/top.yaml}", {}, "includes itself"),
        ("include: {file: absent.yaml}", {}, "cannot read the launch file"),
        ("executable: {cmd: 'true', on_exit: restart}", {}, "'on_exit' cannot be 'restart'"),
        ("[", {}, "is not a YAML launch file"),
    ],
)
def test_a_mistake_is_refused_by_name(tmp_path, action, arguments, message):
    file = tmp_path / "top.yaml"
    file.write_text(f"launch:\n- {action}")
    with pytest.raises(UserError, match=message):
        plan(file, arguments, {}, tmp_path)


@pytest.mark.parametrize(
    ("entry", "message"),
    [
        ("{name: speed, value: $(var x fast), type: float}", "'speed' must be of type float, not 'fast'"),
        ("{name: speed, value: [1, a]}", "'speed' must be a number"),
        ("{from: absent.yaml}", "no parameter file absent.yaml"),
    ],
)
def test_a_bad_parameter_is_refused_before_anything_starts(tmp_path, entry, message):
    for name in ("share/ament_index/resource_index/packages/p", "lib/p/e"):
        (tmp_path / name).parent.mkdir(parents=True)
        (tmp_path / name).touch()
    file = tmp_path / "top.yaml"
    file.write_text(f"launch:\n- node: {{pkg: p, exec: e, param: [{entry}]}}")
    with pytest.raises(UserError, match=message):
        plan(file, {}, {"AMENT_PREFIX_PATH": str(tmp_path)}, tmp_path)


@settings(derandomize=True, deadline=None)
@given(st.text())
def test_any_value_stays_one_word_of_a_command(text):
    assert Context({"x": text}, {}, None).split("a $(var x) b") == ["a", text, "b"]


def test_the_reason_found_by_set_up_is_passed_on(monkeypatch):
    monkeypatch.setenv("NEUROCHAIR_NO_ROS", "no compiler")
    assert why_no_ros() == "no compiler"
