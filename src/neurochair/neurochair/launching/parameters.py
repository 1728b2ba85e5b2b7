"""Give a node's parameters the types that `ros2 launch` would."""

from neurochair.core import yaml_text
from neurochair.core.errors import UserError, suggest
from neurochair.launching.substitutions import TRUTH, Context, parse
from neurochair.launching.syntax import UnsupportedError

SCALARS: dict[str, type] = {"str": str, "int": int, "float": float, "bool": bool}
TYPES = ("yaml", *SCALARS, *(f"list_of_{name}" for name in SCALARS))


def evaluate(name: str, value: object, kind: str, context: Context) -> object:
    """A literal keeps the type that YAML gave it. Substituted text is read as `kind`."""
    if kind not in TYPES:
        raise UnsupportedError(
            f"the parameter '{name}' has the unknown type '{kind}'. {suggest(kind, TYPES)}"
        )
    try:
        if isinstance(value, list):
            result: object = [_item(item, kind.removeprefix("list_of_"), context) for item in value]
        else:
            result = _item(value, kind, context)
        if _fits(result, kind):
            return result
    except ValueError:
        pass
    shown = context.expand(value) if isinstance(value, str) else value
    wanted = "a number, a truth value, text or a list of one of them" if kind == "yaml" else f"of type {kind}"
    raise UserError(f"the parameter '{name}' must be {wanted}, not '{shown}'")


def _item(value: object, kind: str, context: Context) -> object:
    if not isinstance(value, str):
        return value
    text = context.expand(value)
    if not text or kind == "str" or all(isinstance(part, str) for part in parse(value)):
        return text
    if kind in ("int", "float"):
        return SCALARS[kind](text)
    if kind == "bool" and text in TRUTH:
        return TRUTH[text]
    try:
        return yaml_text.parse_exactly(text, "a parameter")
    except UserError:
        return None  # which fits no type


def _fits(value: object, kind: str) -> bool:
    if kind == "yaml":
        return any(_fits(value, other) for other in TYPES if other != "yaml")
    if kind in SCALARS:
        return type(value) is SCALARS[kind]
    return isinstance(value, list) and all(_fits(item, kind.removeprefix("list_of_")) for item in value)
