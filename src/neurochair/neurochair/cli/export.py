"""`neurochair export`."""

import sys
from argparse import Namespace
from dataclasses import replace

from neurochair.bags.bag import Bag
from neurochair.bags.export import exporter_for
from neurochair.bags.recording import recording_of
from neurochair.core.files import require_writable
from neurochair.eeg.markers import relabel


def run(arguments: Namespace) -> int:
    export = exporter_for(arguments.output)
    require_writable(arguments.output)
    with Bag(arguments.bag) as bag:
        recording, about = recording_of(bag), f"{bag.notes.run.eeg} EEG"
    recording = replace(recording, markers=relabel(recording.markers, arguments.label, arguments.bag.name))
    export(recording, arguments.output, about)
    print(
        f"Wrote {arguments.output}: {recording.seconds:.1f} s of {about}, {len(recording.channels)} channels "
        f"at {recording.rate:g} Hz, {len(recording.markers)} markers.",
        file=sys.stderr,
    )
    return 0
