"""The LSL streams in sight. Run as a module, it prints them as JSON."""

import json
import os
import xml.etree.ElementTree as ET
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from typing import Any

import pylsl

from neurochair.eeg.live.lsl import stay_on_this_computer

_PATIENCE = 1.5  # seconds for each step: to find streams, to get a description, to get a sample


def describe(found: pylsl.StreamInfo) -> dict[str, Any]:
    """`labels` stays null if the stream does not answer, and `sending` unless it has a regular rate."""
    stream = {
        "name": found.name(),
        "type": found.type(),
        "channels": found.channel_count(),
        "rate": found.nominal_srate(),
        "host": found.hostname(),
        "source_id": found.source_id(),
        "labels": None,
        "units": [],
        "sending": False if found.nominal_srate() else None,
    }
    inlet = pylsl.StreamInlet(found, max_buflen=1, recover=False)
    with suppress(RuntimeError, ValueError, ET.ParseError):  # pylsl's own errors are RuntimeErrors
        channels = ET.fromstring(inlet.info(_PATIENCE).as_xml()).findall("desc/channels/channel")
        stream["labels"] = [channel.findtext("label", "") for channel in channels]
        stream["units"] = sorted({channel.findtext("unit", "") for channel in channels} - {""})
    if found.nominal_srate():
        with suppress(RuntimeError, ValueError):
            inlet.open_stream(_PATIENCE)
            stream["sending"] = inlet.pull_sample(_PATIENCE)[1] is not None
    return stream


if __name__ == "__main__":
    stay_on_this_computer()
    with ThreadPoolExecutor(32) as pool:
        streams = sorted(pool.map(describe, pylsl.resolve_streams(_PATIENCE)), key=lambda s: s["name"])
    print(json.dumps(streams), flush=True)
    os._exit(0)  # liblsl's threads can hold up the interpreter's own exit.
