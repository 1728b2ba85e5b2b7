"""`neurochair replay`."""

import json
from argparse import Namespace
from collections.abc import Sequence

from neurochair.bags.bag import Bag
from neurochair.bags.comparison import Agreement, Comparison
from neurochair.bags.recording import recording_of
from neurochair.bags.replay import replay
from neurochair.bags.replay_config import replay_config_of
from neurochair.core.errors import printable
from neurochair.decoders.model import load_model

_MOST_LISTED = 40


def run(arguments: Namespace) -> int:
    with Bag(arguments.bag) as bag:
        bag.require(["eeg"], "a replay")
        setup = replay_config_of(bag, arguments.model, arguments.config, arguments.scheme)
        _warn_if_seen(bag, arguments.model)
        found = replay(bag, setup)
    for change in found.changed if found.differs else ():
        print(f"{change} So the replay need not match the run.")
    print(
        f"{setup.scheme}, {bag.notes.run.eeg} EEG: {found.commands} commands in the replay and "
        f"{found.recorded_commands} in the run; {len(found.differences)} of {found.ticks} ticks differ."
    )
    for kind, agreement in found.decoders.items():
        print(f"  {kind}: {_in_words(agreement)}")
    _list_differences(found)
    if arguments.json:
        result = {
            "commands": found.commands,
            "differing": len(found.differences),
            "recorded_commands": found.recorded_commands,
            "ticks": found.ticks,
            "differing_velocities": found.differing_velocities,
            "differing_predictions": {kind: each.differing for kind, each in found.decoders.items()},
            "differences": [difference._asdict() for difference in found.differences],
            "changed": found.changed,
            "eeg": bag.notes.run.eeg,
            "warnings": bag.warnings,
        }
        print(json.dumps(result))
    return 0


def _warn_if_seen(bag: Bag, files: Sequence[str]) -> None:
    models = {file: load_model(file, try_out=False) for file in files}
    if channels := {source.channel for model in models.values() for source in model.sources}:
        recording = recording_of(bag, channels).filled()
        for file in (file for file, model in models.items() if model.was_trained_on(recording)):
            bag.warn(
                f"{file} was trained on the EEG in {bag.path}, so it does better here than it would live."
            )


def _in_words(agreement: Agreement) -> str:
    if not agreement.compared:
        return "the bag has no predictions to compare with"
    if not agreement.differing:
        return f"all {agreement.compared} predictions are the same"
    return (
        f"{agreement.differing} of {agreement.compared} predictions differ, by up to {agreement.largest:.2g}"
    )


def _list_differences(found: Comparison) -> None:
    if found.differences:
        print(f"{'time':>10}  {'run':<16}replay")
    for time, *commands in found.differences[:_MOST_LISTED]:
        recorded, replayed = (printable(", ".join(names)) or "-" for names in commands)
        print(f"{time:8.1f} s  {recorded:<15} {replayed}")
    if (more := len(found.differences) - _MOST_LISTED) > 0:
        print(f"  and {more} more, which --json lists")
