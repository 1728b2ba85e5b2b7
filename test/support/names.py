"""How test/released/names-*.txt describe a program's interface."""

import inspect
import re

from pydantic import BaseModel


def arguments_of(function):
    """Names in order. `=` follows one with a default, and `*` precedes those that are only keywords."""
    if isinstance(function, type) and issubclass(function, BaseModel):
        return ["**any"]  # It takes only keywords. Its signature lists them once it was first used.
    words = []
    for parameter in inspect.signature(function).parameters.values():
        if parameter.kind is parameter.KEYWORD_ONLY and "*" not in words:
            words.append("*")
        stars = {parameter.VAR_POSITIONAL: "*", parameter.VAR_KEYWORD: "**"}.get(parameter.kind)
        words.append(
            f"{stars}any" if stars else parameter.name + "=" * (parameter.default is not parameter.empty)
        )
    return words


def has_member(owner, name):
    """For a class, also a field, or an attribute that its code gives each instance."""
    if hasattr(owner, name):
        return True
    ours = [base for base in getattr(owner, "__mro__", ()) if base.__module__.startswith("neurochair")]
    return any(
        name in inspect.get_annotations(base) or re.search(rf"\bself\.{name}\b", inspect.getsource(base))
        for base in ours
    )
