"""`--set KEY=VALUE`."""

from collections.abc import Sequence
from typing import Any

import yaml

from neurochair.core.errors import UserError


def parse_assignments(assignments: Sequence[str]) -> dict[str, Any]:
    """Values are read as in a YAML file, and a list needs no brackets: `frequencies=13,17`."""
    values = {}
    for assignment in assignments:
        key, equals, text = assignment.partition("=")
        try:
            values[key.strip()] = yaml.safe_load(f"[{text}]" if "," in text and text[0] not in "[{" else text)
        except yaml.YAMLError:
            equals = ""
        if not equals:
            raise UserError(f"The setting '{assignment}' is not of the form KEY=VALUE.")
    return values
