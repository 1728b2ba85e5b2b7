"""Plays a bag's inputs to decoders and fusion, which it starts with the bag's own models and settings.

It publishes only in a namespace in which safety refuses to run. So there is no `cmd_vel` for a chair to obey.
"""

import json
import subprocess
import sys
import time
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path
from typing import Any

import yaml
from nav_msgs.msg import Odometry
from neurochair_msgs import msg
from sensor_msgs.msg import LaserScan

from neurochair.bags import REPLAY, is_replay, require_new
from neurochair.bags.bag import Bag
from neurochair.bags.playback import Playback
from neurochair.bags.replay_config import ReplayConfig, replay_config_of
from neurochair.core.errors import UserError
from neurochair.core.settings import Settings, setting
from neurochair.pipeline.config import section_names
from neurochair.safety.limits import SafetySettings
from neurochair_nodes import convert
from neurochair_nodes.frames import Frames
from neurochair_nodes.parameters import Words, declare
from neurochair_nodes.runtime import EVERY, LATCHED, NEWEST, ChairNode, Finished, spin

_PERIOD = 0.01
_MOST_BEHIND = 0.25  # seconds. After a longer stall the rest comes later, and not all at once.


class Parameters(Settings):
    bag: str = setting("", "The bag to play")
    offset: float = setting(0.0, "Where to start, from the first sample", "s", 0, 1e6)
    rate: float = setting(1.0, "How fast to play", "times the recorded pace", 0.05, 20)
    loop: bool = setting(False, "Whether to start again at the end")
    models: Words = setting((), "Model files, each in place of the bag's own of that kind")
    config: str = setting("", "A YAML file of settings, to lie over the bag's")
    scheme: str = setting("", "The control scheme, for a bag that does not name its own")
    record: str = setting("", "A new folder for a bag of the replay; empty for none")


class Player(ChairNode):
    def __init__(self) -> None:
        super().__init__("player")
        p = declare(self, Parameters)
        self._outputs = {
            "eeg": self.create_publisher(msg.Eeg, "eeg", EVERY),
            "markers": self.create_publisher(msg.Marker, "markers", EVERY),
            "safety/status": self.create_publisher(msg.SafetyStatus, "safety/status", LATCHED),
            "odom": self.create_publisher(Odometry, "odom", NEWEST),
            "ground_truth": self.create_publisher(Odometry, "ground_truth", NEWEST),
            "scan": self.create_publisher(LaserScan, "scan", NEWEST),
            "scan_fused": self.create_publisher(LaserScan, "scan_fused", NEWEST),
            "contacts": self.create_publisher(msg.Contacts, "contacts", EVERY),
        }
        for name in [self.get_namespace(), *(output.topic_name for output in self._outputs.values())]:
            if not is_replay(name):
                raise UserError(
                    f"A bag is played only in a namespace called {REPLAY}, where no chair listens, and not "
                    f"in {name}. Use replay.launch.yaml."
                )
        with ExitStack() as opened:
            self._open(p, opened)
            self._opened = opened.pop_all()
        self._next = next(self._playback)
        self._sent: float | None = None
        self._chair_time = time.time()
        self._fusion_ready = False
        self.create_subscription(msg.Screen, "screen", self._on_screen, LATCHED)
        self.every(_PERIOD, self._play)

    def last_words(self) -> None:
        self._opened.close()

    def _open(self, p: Parameters, opened: ExitStack) -> None:
        if not p.bag:
            raise UserError("The player has nothing to play. Add bag:=BAG.")
        if p.record:
            require_new(Path(p.record).expanduser())
        bag = opened.enter_context(Bag(Path(p.bag).expanduser()))
        self._playback = iter(Playback(bag, p.offset, p.rate, loop=p.loop))
        replay = replay_config_of(bag, p.models, p.config, p.scheme)
        lidar = replay.config.get("safety", SafetySettings).lidar
        self._frames = Frames(self, lidar, localised=not replay.map_file)  # or fusion would hear the truth
        command = _decoding_command(bag, replay, self.get_namespace(), p.record)
        self._graph = opened.enter_context(subprocess.Popen(command))
        opened.callback(self._graph.terminate)

    def _on_screen(self, _message: msg.Screen) -> None:
        """Fusion shows its first screen once its decoders are up."""
        self._fusion_ready = True

    def _play(self) -> None:
        if self._graph.poll() is not None:
            raise UserError("The replay's decoders and fusion have ended. See the message above.")
        now = time.monotonic()
        if self._sent is None:
            self._sent = now if self._all_listen() else None
            return
        self._sent = max(self._sent, now - _MOST_BEHIND - self._next.wait)
        while self._sent + self._next.wait <= now:
            wait, topic, value = self._next
            self._sent += wait
            self._outputs[topic].publish(self._message(topic, value))
            if (following := next(self._playback, None)) is None:
                raise Finished
            self._next = following

    def _all_listen(self) -> bool:
        eeg = self._outputs["eeg"]
        if self.count_publishers(eeg.topic_name) > 1:
            raise UserError(f"Another replay is playing on {eeg.topic_name}. End it, or add namespace:=NAME.")
        return self._fusion_ready and eeg.get_subscription_count() >= self.count_subscribers(eeg.topic_name)

    def _message(self, topic: str, value: Any) -> Any:
        match topic:
            case "eeg":
                return convert.to_eeg(value)
            case "markers":
                return convert.to_marker(value)
            case "scan":
                return convert.to_scan(value, self._chair_time)
            case "scan_fused":
                return convert.to_scan(replace(value, frame=convert.BASE_FRAME), self._chair_time)
            case "contacts":
                return msg.Contacts(header=convert.header(self._chair_time), names=list(value))
            case "safety/status":
                return msg.SafetyStatus(header=convert.header(self._chair_time), **value._asdict())
        self._chair_time, stamp = value.time, convert.to_stamp(value.time)
        if topic == "ground_truth":
            self._frames.locate(value.pose)
            return convert.to_odometry(value.pose, value.velocity, stamp, convert.MAP_FRAME)
        self._frames.move(value.pose, stamp)
        return convert.to_odometry(value.pose, value.velocity, stamp)


def _decoding_command(bag: Bag, replay: ReplayConfig, namespace: str, record: str) -> list[str]:
    settings = bag.scratch / "config.yaml"
    settings.write_text(yaml.safe_dump({name: replay.config.values(name) for name in section_names()}))
    arguments = {
        "acquisition": "false",
        "safety": "false",
        "namespace": namespace,
        "scheme": replay.scheme,
        "models": json.dumps(replay.models),
        "config": settings,
        "file": bag.path,
        "record": record,
        "map": replay.map_file,
    }
    words = (f"{name}:={value}" for name, value in arguments.items() if value)
    return [sys.executable, "-P", "-m", "neurochair", "launch", "bci", *words]


def main() -> None:
    spin(Player)
