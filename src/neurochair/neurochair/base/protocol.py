"""Frames on the serial line. docs/chair.md describes them, and the firmware's frame.c is the other end."""

import struct
from binascii import crc_hqx
from enum import IntFlag
from typing import NamedTuple

VERSION = 1
BAUD = 9600
#: The first byte of a frame to the chip, and of one from it.
ORDER, ANSWER = 0xA5, 0x5A

_BODY = struct.Struct(">BBBIBBB")
FRAME_SIZE = _BODY.size + 2


class Flag(IntFlag):
    NONE = 0
    DRIVE = 0x01
    LIGHTS = 0x02
    HORN = 0x04
    # In answers only.
    ACCEPTED = 0x08
    LOCKED = 0x10
    STOP_BUTTON = 0x20
    RESTARTED = 0x40
    STUCK_PIN = 0x80


class Frame(NamedTuple):
    """An answer carries the chip's clock as its `tick`. An order must echo a recent one."""

    sequence: int
    tick: int
    speed: int = 0
    turn: int = 0
    flags: Flag = Flag.NONE
    version: int = VERSION

    def encode(self, start: int) -> bytes:
        body = _BODY.pack(start, self.version, self.sequence, self.tick, self.speed, self.turn, self.flags)
        return body + _crc(body)


class Parser:
    """Finds the frames that begin with `start`, however the bytes are cut up and whatever lies between."""

    def __init__(self, start: int) -> None:
        self._start = start
        self._rest = b""

    def feed(self, received: bytes) -> list[Frame]:
        line, frames = self._rest + received, []
        at = line.find(self._start)
        while 0 <= at <= len(line) - FRAME_SIZE:
            body, crc = line[at : at + _BODY.size], line[at + _BODY.size : at + FRAME_SIZE]
            whole = _crc(body) == crc
            if whole:
                _, version, sequence, tick, speed, turn, flags = _BODY.unpack(body)
                frames.append(Frame(sequence, tick, speed, turn, Flag(flags), version))
            at = line.find(self._start, at + (FRAME_SIZE if whole else 1))
        self._rest = line[at:] if at >= 0 else b""
        return frames


def _crc(body: bytes) -> bytes:
    return crc_hqx(body, 0xFFFF).to_bytes(2)
