"""gz-transport for Python, through the process that `./run` builds from bootstrap/gz_relay.cpp."""

import os
import subprocess
from collections.abc import Callable
from queue import SimpleQueue
from threading import Thread
from typing import Any

from neurochair.core.errors import UserError
from neurochair.sim import gazebo


class Relay:
    """Call it from the main thread. Subscribers are called from another."""

    def __init__(self) -> None:
        if not os.access(program := os.environ.get(gazebo.RELAY, ""), os.X_OK):
            raise UserError(f"The built-in bridge has not been built. {gazebo.INSTALL}")
        variables = {"GZ_IP": "127.0.0.1", **os.environ}
        process = gazebo.start([program], variables, stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        assert process.stdin
        assert process.stdout
        self._input, self._output = process.stdin, process.stdout
        self._subscribers: dict[str, Callable[[bytes], None]] = {}
        self._answers: SimpleQueue[bytes] = SimpleQueue()
        self._failure: Exception | None = None
        Thread(target=self._read, name="relay", daemon=True).start()

    def check(self) -> None:
        """Raise whatever has ended the relay, or a subscriber's call."""
        if self._failure:
            raise self._failure

    def message_class(self, kind: str) -> Any:
        """From Gazebo's own definition, so that the two cannot differ."""
        from google.protobuf import descriptor_pb2, descriptor_pool, message_factory

        pool = descriptor_pool.DescriptorPool()
        for file in descriptor_pb2.FileDescriptorSet.FromString(self._ask("describe", "-", kind)).file:
            pool.Add(file)
        return message_factory.GetMessageClass(pool.FindMessageTypeByName(kind))

    def subscribe(self, topic: str, kind: str, callback: Callable[[bytes], None]) -> None:
        self._subscribers[topic] = callback
        self._send("subscribe", topic, kind)

    def unsubscribe(self, topic: str) -> None:
        self._send("unsubscribe", topic, "-")

    def advertise(self, topic: str, kind: str) -> None:
        self._send("advertise", topic, kind)

    def publish(self, topic: str, message: Any) -> None:
        self._send("publish", topic, message.DESCRIPTOR.full_name, message.SerializeToString())

    def request(self, service: str, message: Any) -> bool:
        """Whether a service that replies with a Boolean said true, which is the only reply with a body."""
        return bool(self._ask("request", service, message.DESCRIPTOR.full_name, message.SerializeToString()))

    def _ask(self, verb: str, name: str, kind: str, data: bytes = b"") -> bytes:
        self._send(verb, name, kind, data)
        answer = self._answers.get()
        self.check()
        return answer

    def _send(self, verb: str, name: str, kind: str, data: bytes = b"") -> None:
        self.check()
        try:
            self._input.write(f"{verb} {name} {kind} {len(data)}\n".encode() + data)
            self._input.flush()
        except BrokenPipeError:
            raise _ended() from None

    def _read(self) -> None:
        try:
            while (line := self._output.readline()).endswith(b"\n"):
                verb, name, _, size = line.decode().split()
                if len(data := self._output.read(int(size))) < int(size):
                    break
                (self._subscribers[name] if verb == "message" else self._answers.put)(data)
            self._failure = _ended()
        except Exception as error:  # noqa: BLE001 - the main thread raises it
            self._failure = error
        self._answers.put(b"")


def _ended() -> UserError:
    return UserError("The bridge has lost its link to Gazebo: the process gz_relay has ended.")
