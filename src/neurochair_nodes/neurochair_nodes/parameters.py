"""ROS parameters from `Settings` classes, and the groups of them that several nodes take."""

import json
from collections.abc import Mapping
from contextlib import suppress
from typing import Annotated, Any, TypeVar

from pydantic import BeforeValidator
from rcl_interfaces.msg import ParameterDescriptor
from rclpy.node import Node

from neurochair.core.files import typed_path
from neurochair.core.settings import Settings, setting
from neurochair.pipeline.config import Config

S = TypeVar("S", bound=Settings)

_ROS_OWN = {"use_sim_time", "start_type_description_service", "qos_overrides"}


def _split(value: object) -> object:
    if not isinstance(value, str):
        return value
    with suppress(OSError):  # such as a list that is too long for a name
        if typed_path(value).is_file():
            return [_at_home(value)]
    if value.startswith("["):
        return json.loads(value)
    return [_at_home(word.strip()) for word in value.split(",") if word.strip()]


def _at_home(word: str) -> str:
    return str(typed_path(word)) if word.startswith("~/") else word


#: A launch argument is one string: `a,b`, or a JSON list where the items hold commas themselves.
Words = Annotated[tuple[str, ...], BeforeValidator(_split)]


class SchemeParameters(Settings):
    scheme: str = setting("tanaka", "The control scheme")
    config: str = setting("", "A YAML file of settings")
    preset: str = setting("", "The bundled settings that lie under it, named SCHEME_WORLD")

    def load_config(self) -> Config:
        return Config.load(self.config, self.preset)


class ModelParameters(SchemeParameters):
    models: Words = setting((), "Model files, one for each kind that the scheme needs; or synthetic")


def declare(node: Node, kind: type[S], under: Mapping[str, Any] | None = None) -> S:
    """Declare a read-only parameter for each field. What the node was given lies over `under`."""
    settings = kind.parse(dict(under or {}) | given(node), node.get_name())
    for name, value in settings.model_dump(mode="json").items():
        about = ParameterDescriptor(description=kind.describe(name), read_only=True, dynamic_typing=True)
        node.declare_parameter(name, json.dumps(value) if isinstance(value, list) else value, about)
    return settings


def given(node: Node) -> dict[str, Any]:
    """Every parameter that the node was started with. rclpy would silently ignore a misspelt one."""
    overrides = node._parameter_overrides  # rclpy lists them nowhere else; test_rclpy.py guards this
    return {name: p.value for name, p in overrides.items() if name.partition(".")[0] not in _ROS_OWN}
