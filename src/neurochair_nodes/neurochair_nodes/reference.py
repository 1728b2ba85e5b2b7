"""Prints `docs/reference.md` from the declarations themselves: `python -m neurochair_nodes.reference`."""

import inspect
import json
import pkgutil
import re
from collections.abc import Collection, Iterator
from importlib import import_module
from pathlib import Path
from types import ModuleType

import yaml

from neurochair.core.resources import share
from neurochair.core.settings import Settings
from neurochair.pipeline.config import section_class, section_names
from neurochair.safety.limits import SafetySettings

_INTRODUCTION = """# Reference

Generated from the declarations: `./run exec python -m neurochair_nodes.reference > docs/reference.md`.

## Topics

Names are relative, units are SI, and frames follow REP-103 and REP-105.
[msg/](../msg) describes our own types.
"""
_CONFIGURATION = """## Settings

`--config FILE`, or `config:=FILE`, changes any of these. `--set KEY=VALUE` changes a decoder's in
`train` and `decode`. In a simulation the scheme's files in [config/presets](../config/presets) come first.

```yaml
safety: {max_speed: 0.3}
schemes:
  tanaka: {speed: 0.2}
decoders:
  mi: {false_per_minute: 1.5}
```
"""
_PACKAGES = ("neurochair_nodes", "neurochair_console")
#: The modules that make topics for a node, by a sign in the node's own source.
_PARTS = {
    "(GroundTruthNode)": ["ground_truth"],
    "pacer_for(": ["lockstep"],
    "NavigationLinks(": ["building_topics", "map_frame", "nav2_client"],
}
_ENDPOINT = re.compile(r'_(publisher|subscription|follow)\(\s*(?:\w+\.)*(\w+)[^"()]*?,\s*f?"([^"]+)"')


def reference() -> str:
    nodes = {
        module.name.removesuffix("_node"): import_module(f"{package}.{module.name}")
        for package in _PACKAGES
        for module in pkgutil.iter_modules(import_module(package).__path__)
        if module.name.endswith("_node")
    }
    lines = [_INTRODUCTION, *_topics(nodes), "## Launch arguments\n", *_launch_arguments(), _CONFIGURATION]
    for section in section_names(plugins=False):
        lines += _settings(section, section_class(section))
    lines.append(
        "## Node parameters\n\nAll are read-only. The safety node also takes each of its settings as one.\n"
    )
    for node, module in nodes.items():
        if parameters := getattr(module, "Parameters", None):
            known = SafetySettings.model_fields if issubclass(parameters, SafetySettings) else ()
            lines += _settings(f"{node} node", parameters, known)
    return "\n".join(lines).rstrip()


def _topics(nodes: dict[str, ModuleType]) -> Iterator[str]:
    topics: dict[str, tuple[str, dict[str, list[str]]]] = {}
    for node, module in nodes.items():
        source = inspect.getsource(module)
        for part in [part for sign, parts in _PARTS.items() if sign in source for part in parts]:
            source += Path(__file__).with_name(f"{part}.py").read_text()
        for role, kind, name in _ENDPOINT.findall(source):
            _, users = topics.setdefault(
                re.sub(r"\{.*\}", "KIND", name), (kind, {"publisher": [], "subscription": []})
            )
            users["publisher" if role == "publisher" else "subscription"].append(node)
    yield "| Topic | Type | From | To |\n|---|---|---|---|"
    for name, (kind, users) in sorted(topics.items()):
        yield f"| `{name}` | {kind} | {', '.join(users['publisher'])} | {', '.join(users['subscription'])} |"
    yield ""


def _launch_arguments() -> Iterator[str]:
    for path in sorted(share("launch").glob("*.launch.yaml")):
        if arguments := [
            action["arg"] for action in yaml.safe_load(path.read_text())["launch"] if "arg" in action
        ]:
            yield f"### {path.name}\n\n| Argument | Default | Meaning |\n|---|---|---|"
            for argument in arguments:
                default = argument.get("default")
                shown = (
                    "required"
                    if default is None
                    else "derived"
                    if "$(" in default
                    else default and f"`{default}`"
                )
                yield f"| `{argument['name']}` | {shown} | {argument['description']} |"
            yield ""


def _settings(title: str, kind: type[Settings], known: Collection[str] = ()) -> Iterator[str]:
    if fields := {name: field for name, field in kind.model_fields.items() if name not in known}:
        yield f"### {title}\n\n| Name | Default | Meaning |\n|---|---|---|"
        for name, field in fields.items():
            default = "required" if field.is_required() else f"`{json.dumps(field.default)}`"
            yield f"| `{name}` | {default} | {kind.describe(name)} |"
        yield ""


if __name__ == "__main__":
    print(reference())
