"""The compiled firmware in ucsim, given orders by hand. Time is counted in the chip's own cycles."""

from neurochair.base.chip import CYCLES_PER_SECOND
from neurochair.base.protocol import ANSWER, ORDER, Flag, Frame, Parser


class Bench:
    def __init__(self, chip):
        self.chip, self.parser = chip, Parser(ANSWER)
        self.sequence = self.tick = 0
        self.moved = False

    def wait(self, seconds, step=0.01):
        answers, end = [], self.chip.cycles + seconds * CYCLES_PER_SECOND
        while self.chip.cycles < end:
            answers += self.parser.feed(self.chip.run(round(step * CYCLES_PER_SECOND)))
            self.moved |= self.chip.pins.driving
        self.tick = answers[-1].tick if answers else self.tick
        return answers

    def make(self, flags=Flag.NONE, speed=200, **changes):
        self.sequence += 1
        return Frame(self.sequence, self.tick, speed, 60, flags)._replace(**changes).encode(ORDER)

    def send(self, frame):
        self.chip.send(frame)
        (answer,) = self.wait(0.04)
        return answer

    def order(self, flags=Flag.NONE, **changes):
        return self.send(self.make(flags, **changes))

    def drive(self):
        frames = []
        for flags in (Flag.NONE, Flag.NONE, Flag.DRIVE):
            frames.append(self.make(flags))
            self.send(frames[-1])
        assert self.chip.pins.driving
        return frames

    def seconds_to_neutral(self):
        start = self.chip.cycles
        while self.chip.pins.driving and self.chip.cycles - start < CYCLES_PER_SECOND:
            self.wait(0.002, step=0.002)
        return (self.chip.cycles - start) / CYCLES_PER_SECOND

    def stick(self, port, bit, level):
        """Short a converter's pin to a rail."""
        if (
            level
        ):  # ucsim can only pull pins low. So set P1's bit at each write of P2, before it is read back.
            assert port == 1
            self.chip.ask(f'break sfr w 0xa0 1 if "(P1=P1|{1 << bit})*0"')
        else:
            self.chip.ask(f"expr pin{port}={0xFF ^ 1 << bit}")
