"""Both parsers under noise. The C one is compiled for this computer, with sanitisers, for volume."""

import itertools
import random
import shutil
import subprocess
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from neurochair.base import firmware
from neurochair.base.protocol import ANSWER, FRAME_SIZE, ORDER, Flag, Frame, Parser

DRIVEN = 3
#: After these, any good order to drive that echoes tick 0 moves the chair.
UNLOCK = Frame(0, 0).encode(ORDER) + Frame(1, 0).encode(ORDER)
GO = Frame(2, 0, 200, 60, Flag.DRIVE)

byte = st.integers(0, 255)
frames = st.builds(Frame, byte, st.integers(0, 2**32 - 1), byte, byte, st.builds(Flag, byte), byte)
junk = st.lists(st.sampled_from([ORDER, ANSWER, 1]) | byte, max_size=20).map(bytes)


@pytest.fixture(scope="module")
def chip(tmp_path_factory):
    """Gives whether the bytes drove the chair, and the answers."""
    if not shutil.which("cc"):
        pytest.skip("needs a C compiler")
    source, program = firmware.source_folder(), tmp_path_factory.mktemp("host") / "chip"
    files = [Path(__file__).with_name("on_host.c"), source / "chair.c", source / "frame.c"]
    checks = ["-Wall", "-Wextra", "-Werror", "-fsanitize=undefined,bounds", "-fno-sanitize-recover=all"]
    subprocess.run(["cc", "-O1", *checks, f"-I{source}", *files, "-o", program], check=True)

    def run(line):
        done = subprocess.run([program], input=line, capture_output=True, check=False)
        assert done.returncode in (0, DRIVEN), done.stderr
        return done.returncode == DRIVEN, Parser(ANSWER).feed(done.stdout)

    return run


def damaged(frame):
    """With every choice of one, two or three bits flipped; and cut short."""
    number, gap = int.from_bytes(frame), bytes(FRAME_SIZE)
    for count in (1, 2, 3):
        for bits in itertools.combinations(range(8 * FRAME_SIZE), count):
            yield (number ^ sum(1 << bit for bit in bits)).to_bytes(FRAME_SIZE) + gap
    yield from (frame[:length] + gap for length in range(FRAME_SIZE))


def test_the_frame_in_the_manual_is_what_is_sent():
    frame = Frame(7, 0x01020304, 166, 128, Flag.DRIVE | Flag.LIGHTS).encode(ORDER)
    assert frame.hex(" ").upper() in (Path(__file__).parents[2] / "docs/chair.md").read_text()


@given(st.lists(st.tuples(junk, frames)), st.integers(1, 30))
def test_python_finds_every_frame_among_junk_however_it_is_cut(parts, size):
    line, parser = b"".join(before + frame.encode(ANSWER) for before, frame in parts), Parser(ANSWER)
    found = [frame for at in range(0, len(line), size) for frame in parser.feed(line[at : at + size])]
    assert found == [frame for _, frame in parts]


@given(st.lists(st.tuples(junk, frames)))
def test_c_answers_every_frame_among_junk(chip, parts):
    _, answers = chip(b"".join(before + frame.encode(ORDER) for before, frame in parts))
    assert [answer.sequence for answer in answers] == [frame.sequence for _, frame in parts]


def test_no_damaged_frame_is_taken_by_either(chip):
    assert chip(UNLOCK + GO.encode(ORDER))[0]
    driven, answers = chip(UNLOCK + b"".join(damaged(GO.encode(ORDER))))
    assert (driven, len(answers)) == (False, 2)
    assert Parser(ANSWER).feed(b"".join(damaged(GO.encode(ANSWER)))) == []


def test_noise_that_passes_the_crc_still_does_not_move_the_chair(chip):
    noise = random.Random(1).randbytes(50_000_000)  # 14 hours of a full line
    # Far more start bytes than chance would give, so that some CRCs come right.
    noise = noise.translate(bytes(ORDER if value % 16 == 0 else value for value in range(256)))
    driven, answers = chip(UNLOCK + noise)
    assert len(answers) > 20
    assert not driven
    assert not any(Flag.ACCEPTED in answer.flags for answer in answers[2:])


def test_both_parsers_find_the_same_frames_in_noise(chip):
    noise = bytes(random.Random(2).choices([ORDER, ORDER, 0, 1, 0x37, 0xFF], k=1_500_000))
    found = Parser(ORDER).feed(noise)
    assert found
    assert [answer.sequence for answer in chip(noise)[1]] == [frame.sequence for frame in found]


def test_a_line_that_echoes_is_not_taken_for_the_other_end(chip):
    assert Parser(ANSWER).feed(GO.encode(ORDER) * 3) == []
    assert chip(GO.encode(ANSWER) * 3) == (False, [])
