"""Finds the scheme and decoders whose `revision` has changed since a bag was recorded."""

from collections.abc import Mapping

from neurochair.bags.bag import Bag
from neurochair.decoders.base import Kind
from neurochair.decoders.model import Model
from neurochair.schemes.base import Scheme


def changes_since(bag: Bag, scheme: Scheme, models: Mapping[Kind, Model]) -> list[str]:
    """A sentence for each. Where the bag has no note on a part, nothing is known of it."""
    notes = bag.notes
    parts = [(f"{notes.scheme.name} scheme", notes.scheme.revision, scheme.revision)] if notes.scheme else []
    parts += [
        (f"{model.name} decoder", notes.decoders[kind].revision, model.decoder.revision)
        for kind, model in models.items()
        if kind in notes.decoders
    ]
    return [
        f"The {part} has changed since this bag was made (revision {then} then, {now} now)."
        for part, then, now in parts
        if then != now
    ]
