"""The benchmark."""

from neurochair.cli.arguments.common import AddCommand, add_json, between

#: Each part, and the module whose `measure` gives its figures.
PARTS = {
    "decoders": "neurochair.evaluation.bench.decoders",
    "commands": "neurochair.evaluation.bench.commands",
    "navigation": "neurochair.evaluation.bench.navigation",
    "reading": "neurochair.evaluation.bench.reading",
    "latency": "neurochair_nodes.bench.latency",
    "load": "neurochair_nodes.bench.load",
}


def add(command: AddCommand) -> None:
    bench = command("bench", "Measure speed, each figure beside its baseline")
    bench.add_argument("--only", action="append", choices=PARTS, help="just this part; may be repeated")
    bench.add_argument(
        "--seconds", type=between(2.0, 86400.0), default=60.0, help="of EEG for each figure (60)"
    )
    add_json(bench)
