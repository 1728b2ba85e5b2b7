"""`neurochair inspect`."""

import json
from argparse import Namespace
from collections import Counter

from neurochair.bags.reading import read_recording
from neurochair.eeg.channels import listing
from neurochair.eeg.files.signal_checks import median_deviation

_MOST_SHOWN = 20


def run(arguments: Namespace) -> int:
    recording = read_recording(arguments.file, arguments.label)
    markers = dict(sorted(Counter(marker.name for marker in recording.markers).items()))
    deviation = median_deviation(recording)
    lines = {
        "Format": recording.format,
        "Length": f"{recording.seconds:.1f} s at {recording.rate:g} Hz",
        "EEG": f"{len(recording.channels)} channels: {', '.join(recording.channels)}",
        "Not EEG": listing(recording.others, _MOST_SHOWN),
        "Size": f"{deviation:.1f} µV (the channels' median standard deviation above 1 Hz)",
        "Markers": listing([f"{name} ({count})" for name, count in markers.items()], _MOST_SHOWN) or "none",
    }
    for title, line in lines.items():
        if line:
            print(f"{title:9}{line}")
    if arguments.json:
        result = {
            "format": recording.format,
            "rate": recording.rate,
            "channels": recording.channels,
            "other_columns": recording.others,
            "seconds": recording.seconds,
            "median_sd_uv": deviation,
            "markers": markers,
            "warnings": recording.warnings,
        }
        print(json.dumps(result))
    return 0
