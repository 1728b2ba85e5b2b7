"""`neurochair report`."""

import json
import sys
from argparse import Namespace
from typing import Any

from neurochair.bags import is_bag
from neurochair.bags.folder import each_bag
from neurochair.core.errors import UserError
from neurochair.core.files import require_writable
from neurochair.evaluation.report.chapter import Chapter
from neurochair.evaluation.report.page import in_figures, write_report
from neurochair.evaluation.report.scoring import means
from neurochair.sim.sdf import describe_left_out

_PRINTED = {
    "time_s": "{}",
    "commands": "{} commands",
    "path_ratio": "path ratio {}",
    "collisions": "{} collisions",
}


def run(arguments: Namespace) -> int:
    require_writable(arguments.output)
    if is_bag(arguments.output):
        raise UserError(
            f"{arguments.output} would be taken for part of a bag. Name a page, such as run.html."
        )
    chapters = write_report(each_bag(arguments.bags), arguments.output, arguments.label)
    for chapter in chapters:
        figures, ending, _ = chapter.score
        print(f"{chapter.setting}: the chair {ending.rstrip('.')}." if ending else f"{chapter.setting}.")
        known = (key for key in _PRINTED if figures[key] is not None)
        print("  " + ", ".join(_PRINTED[key].format(in_figures(figures[key], key)) for key in known))
        if chapter.left_out:
            print(f"  {describe_left_out(chapter.left_out)}")
    print(f"The report is in {arguments.output}.", file=sys.stderr)
    if arguments.json:
        origins = {chapter.notes.run.eeg for chapter in chapters}
        paces = {chapter.notes.run.pace for chapter in chapters}
        result = {
            "runs": len(chapters),
            **means([chapter.score.figures for chapter in chapters]),
            "eeg": origins.pop() if len(origins) == 1 else "mixed",
            "pilot": paces.pop() if len(paces) == 1 else "mixed",
            "scramble": any(chapter.notes.run.scramble for chapter in chapters),
            "left_out": list(dict.fromkeys(line for chapter in chapters for line in chapter.left_out)),
            "bags": [_details(chapter) for chapter in chapters],
        }
        print(json.dumps(result))
    return 0


def _details(chapter: Chapter) -> dict[str, Any]:
    return {
        "bag": str(chapter.path),
        "scheme": chapter.scheme,
        "eeg": chapter.notes.run.eeg,
        "ending": chapter.score.ending,
        **means([chapter.score.figures]),
        "stops": [stop._asdict() for stop in chapter.stops],
        "delay_ms": chapter.delays,
        "decoders": {confusion.kind: confusion.quality for confusion in chapter.confusions},
        "warnings": chapter.warnings,
    }
