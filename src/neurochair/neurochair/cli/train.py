"""`neurochair train`."""

import json
from argparse import Namespace

from neurochair.api import decoding
from neurochair.cli.assignments import parse_assignments
from neurochair.core.errors import UserError
from neurochair.core.files import require_writable

_FIGURES = {
    "accuracy": "accuracy {accuracy:.2f} on {trials:.0f} trials (chance is {chance:.2f})",
    "hits": "first command right in {hits:.0%} of trials, wrong in {wrong:.0%}",
    "delay_s": "{delay_s:.1f} s from cue to command",
    "false_per_min": "{false_per_min:.1f} false commands a minute of rest",
    "auc": "AUC {auc:.2f} on {trials:.0f} single trials (chance is 0.50)",
}


def run(arguments: Namespace) -> int:
    require_writable(arguments.output)
    if arguments.output.resolve() in {file.resolve() for file in arguments.files}:
        raise UserError(f"{arguments.output} is one of the recordings. Give the model another name.")
    settings = parse_assignments(arguments.set)
    model = decoding.train(arguments.decoder, arguments.files, labels=arguments.label, settings=settings)
    model.save(arguments.output)

    classes, channels = model.decoder.classes_, model.decoder.channels_
    source = f"from {len(channels)} channels" if model.sources else "untrained"
    print(f"Wrote {arguments.output}: {model.name}, for {', '.join(classes)}, {source}.")
    if model.quality:
        print("On EEG held out from training:")
    for key, line in _FIGURES.items():
        if key in model.quality:
            print("  " + line.format(**model.quality))
    if arguments.json:
        print(json.dumps({"decoder": model.name, "classes": classes, "channels": channels, **model.quality}))
    return 0
