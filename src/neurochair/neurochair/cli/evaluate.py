"""`neurochair evaluate`."""

from argparse import Namespace

from neurochair.cli.tables import Table
from neurochair.decoders import decoder_class
from neurochair.evaluation.decoder_scores import BENCHMARKS, evaluate

_COLUMNS = {
    "people": ("people", ".0f"),
    "accuracy": ("accuracy", ".3f"),
    "hits": ("hits", ".3f"),
    "wrong": ("wrong", ".3f"),
    "false_per_min": ("false a minute", ".2f"),
    "delay_s": ("delay, s", ".2f"),
    "auc": ("AUC", ".3f"),
}


def run(arguments: Namespace) -> int:
    for name in arguments.decoder:
        decoder_class(name)
    chosen = {
        b: [name for name in b.decoders if name in (arguments.decoder or b.decoders)] for b in BENCHMARKS
    }
    chosen = {benchmark: names for benchmark, names in chosen.items() if names}
    for benchmark in chosen:
        benchmark.people(arguments.folder)

    table = Table(("decoder", "real EEG"), _COLUMNS)
    for benchmark, names in chosen.items():
        for name, means in evaluate(benchmark, arguments.folder, names).items():
            table.add((f"`{name}`", benchmark.title), means)
    return 0
