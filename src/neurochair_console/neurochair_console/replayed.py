"""The drive that a bag recorded, for a console that watches its replay."""

from pathlib import Path

from neurochair.bags.bag import Bag
from neurochair.pipeline.config import Config
from neurochair.pipeline.model_set import make_scheme
from neurochair.sim.bag_notes import read_course
from neurochair_console.drive import Drive, Plan
from neurochair_console.scene import Scene


def drive_in(path: Path, usual_scheme: str) -> Drive:
    """A bag without notes is drawn without its world, and names its scheme only if it holds a command."""
    with Bag(path) as bag:
        note, course, eeg = bag.notes.scheme, read_course(bag), bag.notes.run.eeg
        name = note.name if note else next((e.value.scheme for e in bag.read(["commands"])), usual_scheme)
    scheme = make_scheme(name, Config(note.config if note else {}))
    scheme.adopt(note.given if note else {})
    origin = f"A replay of {path.name}" + ("" if eeg == "unknown" else f": {eeg} EEG")
    plan = Plan(name, origin=origin, mirrored=True, replayed=True)
    return Drive(plan, scheme, Scene.of(*course) if course else None)
