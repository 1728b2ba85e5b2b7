"""Released import paths and names, and where they are now. An import hook serves them from this table."""

import sys
from collections.abc import Sequence
from importlib import import_module
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from importlib.util import find_spec
from types import ModuleType
from typing import Any

#: For each top-level package, its modules that have moved. A package takes its unlisted modules along.
MODULES = {
    "neurochair": {
        "analysis": "evaluation",
        "analysis.evaluation": "evaluation.decoder_scores",
        "analysis.people": "evaluation.folds",
        "analysis.picture": "evaluation.world_plot",
        "bags.describing": "bags.run_metadata",
        "bags.floor_plan": "sim.bag_notes",
        "bags.ingredients": "bags.replay_config",
        "bags.origin": "bags.eeg_origin",
        "bench": "evaluation.bench",
        "bench.toolbox": "evaluation.bench.baseline",
        "calibration.stand_in": "sim.synthetic_subject",
        "config": "pipeline.config",
        "decoders.calibration": "decoders.training_checks",
        "decoders.contrasts": "decoders.discriminant",
        "doctor": "launching.doctor",
        "drive": "sim.closed_loop",
        "eeg.clock.bases": "eeg.clock.time_base",
        "eeg.formats": "eeg.files",
        "eeg.formats.found": "eeg.files.raw_file",
        "eeg.formats.through_mne": "eeg.files.mne_formats",
        "eeg.health": "eeg.files.signal_checks",
        "eeg.inlets": "eeg.live.inlets",
        "eeg.intake": "eeg.live.intake",
        "eeg.lsl": "eeg.live.lsl",
        "eeg.reading": "bags.reading",
        "eeg.seams": "eeg.clock.continuity",
        "eeg.sections": "eeg.sos",
        "eeg.sources": "eeg.live.sources",
        "eeg.stream_markers": "eeg.live.markers",
        "errors": "core.errors",
        "files": "core.files",
        "geometry": "core.geometry",
        "launching.complaints": "launching.repeated_errors",
        "lineup": "pipeline.model_set",
        "link": "base",
        "link.check": "base.chair_check",
        "pilot": "sim.pilot",
        "pilot.brain": "eeg.intent",
        "pilot.casting": "sim.pilot.eeg_source",
        "pilot.display": "calibration.stimuli",
        "pilot.drivers": "sim.pilot.strategies",
        "pilot.evoked": "sim.pilot.recorded_p300",
        "pilot.protocols": "calibration.simulated_run",
        "pilot.recorded": "sim.pilot.recorded_eeg",
        "pilot.synthetic": "eeg.synthetic",
        "report": "evaluation.report",
        "resources": "core.resources",
        "scenario": "sim.scenario",
        "schemes.holding": "schemes.held_command",
        "schemes.shared.answers": "schemes.shared.legacy.answers",
        "schemes.shared.belief": "schemes.shared.legacy.belief",
        "schemes.shared.poll": "schemes.shared.legacy.dialogue",
        "schemes.shared.planner": "schemes.shared.legacy.waypoints",
        "schemes.shared.pursuit": "schemes.shared.legacy.waypoints",
        "schemes.shared.surroundings": "navigation.surroundings",
        "settings": "core.settings",
        "yaml_text": "core.yaml_text",
    },
    "neurochair_console": {
        "child": "child_process",
        "course": "calibration_plan",
        "feed": "eeg_launch",
        "lesson": "protocol_runner",
        "reports": "page_messages",
        "seat": "stimulus_display",
        "studio": "calibration_wizard",
        "tethered": "child_main",
    },
    "neurochair_nodes": {
        "bench.stand": "bench.harness",
        "noting": "run_metadata",
        "survey": "graph_inspector",
        "watching": "ground_truth",
    },
}

#: For each released module, the names that it has lost: `NewName` stayed with it, `module:name` left.
NAMES = {
    "neurochair.bags.describing": {"describe_outcome": "neurochair.sim.bag_notes:describe_outcome"},
    "neurochair.bags.ingredients": {"Ingredients": "ReplayConfig", "ingredients_of": "replay_config_of"},
    "neurochair.bench.toolbox": {"Toolbox": "Baseline"},
    "neurochair.calibration.protocols": {"Repertoire": "ClassSet"},
    "neurochair.calibration.stand_in": {"StandIn": "SyntheticSubject"},
    "neurochair.cli": {"USER_MISTAKE": "neurochair.core.errors:USER_MISTAKE"},
    "neurochair.cli.decode": {"log": "neurochair.api.decoding:log"},
    "neurochair.cli.drive": {"log": "neurochair.api.driving:log"},
    "neurochair.cli.safety": {"REFUSED": "neurochair.core.errors:REFUSED"},
    "neurochair.decoders.evidence": {"StateFilter": "HiddenMarkovFilter"},
    "neurochair.decoders.windows": {"require_rate": "neurochair.eeg.sos:require_rate"},
    "neurochair.eeg.clock": {"SampleClock": "neurochair.eeg.clock.live:SampleClock"},
    "neurochair.eeg.clock.bases": {"Base": "TimeBase"},
    "neurochair.eeg.formats.found": {"Found": "RawFile"},
    "neurochair.eeg.gaps": {"Mender": "GapFiller"},
    "neurochair.eeg.inlets": {"Feed": "Inlet", "Feeds": "Inlets"},
    "neurochair.eeg.quality": {"Leveller": "RailStepRemover"},
    "neurochair.eeg.signal": {"fill_gaps": "neurochair.eeg.gaps:fill_gaps"},
    "neurochair.lineup": {"Lineup": "ModelSet"},
    "neurochair.link.check": {"Check": "ChairCheck"},
    "neurochair.link.driver": {"Driver": "BaseDriver"},
    "neurochair.pilot.casting": {"Cast": "EegSource"},
    "neurochair.pilot.drivers.dong": {"Driver": "DongStrategy"},
    "neurochair.pilot.drivers.huang": {"Driver": "HuangStrategy"},
    "neurochair.pilot.drivers.long": {"Driver": "LongStrategy"},
    "neurochair.pilot.drivers.shared": {"Driver": "SharedStrategy"},
    "neurochair.pilot.drivers.su": {"Driver": "SuStrategy"},
    "neurochair.pilot.drivers.tanaka": {"Driver": "TanakaStrategy"},
    "neurochair.pilot.protocols": {
        "calibrate_on_synthetic": "neurochair.pipeline.synthetic_models:calibrate_on_synthetic"
    },
    "neurochair.pilot.synthetic": {"Strength": "SyntheticSettings"},
    "neurochair.schemes.holding": {"Held": "HeldCommand"},
    "neurochair.schemes.shared.answers": {"Listener": "AnswerScorer"},
    "neurochair.schemes.shared.poll": {"Poll": "Dialogue"},
    "neurochair.schemes.shared.ways": {"Sort": "WayKind"},
    "neurochair_console.access": {"Allowance": "RateLimiter"},
    "neurochair_console.child": {"Child": "ChildProcess"},
    "neurochair_console.course": {"Course": "CalibrationPlan"},
    "neurochair_console.feed": {"Feed": "EegLaunch"},
    "neurochair_console.lesson": {"Lesson": "ProtocolRunner"},
    "neurochair_console.seat": {"Seat": "StimulusDisplay"},
    "neurochair_console.studio": {"Studio": "CalibrationWizard"},
    "neurochair_nodes.bench.stand": {"Stand": "Harness"},
    "neurochair_nodes.endpoints": {"Lookout": "QosMonitor", "Matching": "MatchingSubscription"},
    "neurochair_nodes.fusion_node": {"to_tick": "neurochair_nodes.convert:to_tick"},
    "neurochair_nodes.gazebo_senses_node": {"logger": "neurochair_nodes.runtime:logger"},
    "neurochair_nodes.noting": {"Notebook": "MetadataPublisher"},
    "neurochair_nodes.parameters": {"Configured": "SchemeParameters", "LinedUp": "ModelParameters"},
    "neurochair_nodes.survey": {"Surveyor": "GraphInspector"},
    "neurochair_nodes.watching": {"Watcher": "GroundTruthNode"},
}


def new_path(old: str) -> str:
    """Today's path of a released module."""
    package, _, rest = old.partition(".")
    parts = rest.split(".")
    for end in range(len(parts), 0, -1):
        if moved := MODULES.get(package, {}).get(".".join(parts[:end])):
            return ".".join([package, moved, *parts[end:]])
    return old


def _locate(old: str, name: str) -> tuple[ModuleType, str]:
    module, _, new_name = NAMES.get(old, {}).get(name, name).rpartition(":")
    return import_module(module or new_path(old)), new_name


class _Alias(ModuleType):
    """A moved module under its old path. It passes on writes too, so that a patch takes effect."""

    def __getattr__(self, name: str) -> Any:
        if name == "__all__":
            return [public for public in dir(self) if not public.startswith("_")]
        if name == "__path__":
            raise AttributeError(name)
        return getattr(*_locate(self.__name__, name))

    def __setattr__(self, name: str, value: object) -> None:
        if name.startswith("__") or isinstance(value, _Alias):
            super().__setattr__(name, value)
        else:
            setattr(*_locate(self.__name__, name), value)

    def __delattr__(self, name: str) -> None:
        delattr(*_locate(self.__name__, name))

    @property
    def __dict__(self) -> dict[str, Any]:  # type: ignore[override]
        """For `dir` and `vars`."""
        lost = {name: getattr(self, name) for name in NAMES.get(self.__name__, ())}
        return vars(import_module(new_path(self.__name__))) | lost


class _Drive(_Alias):
    """`neurochair.drive` is both a released module and the API's function."""

    @property
    def __wrapped__(self) -> Any:
        return import_module("neurochair.api.driving").drive

    def __call__(self, *arguments: Any, **options: Any) -> Any:
        return self.__wrapped__(*arguments, **options)

    def __reduce__(self) -> tuple[Any, ...]:
        """So that it can be sent to a worker process, as a function can."""
        return import_module, (self.__name__,)


class _AliasLoader(SourceFileLoader):
    """Its file is the new module's, so `python -m` takes the old path too."""

    def create_module(self, spec: ModuleSpec) -> ModuleType:
        if spec.name == "neurochair.drive":
            return _Drive(spec.name, import_module("neurochair.api.driving").drive.__doc__)
        return _Alias(spec.name)

    def exec_module(self, module: ModuleType) -> None:
        import_module(new_path(self.name))


class _RenamingLoader(SourceFileLoader):
    """Loads a module that has stayed, and adds the names that it has lost."""

    def exec_module(self, module: ModuleType) -> None:
        def lost(name: str) -> Any:
            if name not in NAMES[self.name]:
                raise AttributeError(f"module {self.name!r} has no attribute {name!r}")
            return getattr(*_locate(self.name, name))

        vars(module).update(__getattr__=lost, __dir__=lambda: [*vars(module), *NAMES[self.name]])
        super().exec_module(module)


class _Finder:
    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        if (moved := new_path(name)) != name and (new := find_spec(moved)) and new.origin:
            is_package = new.submodule_search_locations is not None
            return ModuleSpec(name, _AliasLoader(name, new.origin), origin=new.origin, is_package=is_package)
        if name in NAMES and (spec := PathFinder.find_spec(name, path)) and spec.origin:
            spec.loader = _RenamingLoader(name, spec.origin)
            return spec
        return None


def install() -> None:
    # First, because an upgraded checkout may keep a moved package's folder, for its __pycache__.
    sys.meta_path.insert(0, _Finder())
