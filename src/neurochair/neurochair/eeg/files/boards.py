"""The columns of files without a header row: BrainFlow's, and OpenBCI GUI's before version 5."""

from dataclasses import dataclass

from neurochair.eeg.columns import Column


@dataclass(frozen=True)
class Board:
    """A row is a counter, the electrodes, other sensors, the Unix time and a marker."""

    name: str
    width: int
    rate: float
    electrodes: int
    sites: str = ""  #: where a headset fixes them
    first: int = 1
    counter: int = 0


# From BrainFlow's brainflow_boards.cpp. Boards that share a width and a rate cannot be told apart,
# so they have no sites. The Muse's are given by the names that its maker uses.
BOARDS = (
    Board("synthetic board", 32, 250, 16, "Fz C3 Cz C4 Pz PO7 Oz PO8 F5 F7 F3 F1 F2 F4 F6 F8"),
    Board("Cyton", 24, 250, 8),
    Board("Cyton with Wi-Fi", 24, 1000, 8),
    Board("Cyton and Daisy", 32, 125, 16),
    Board("Cyton and Daisy with Wi-Fi", 32, 1000, 16),
    Board("Ganglion", 15, 200, 4),
    Board("Ganglion with Wi-Fi", 25, 1600, 4),
    Board("Unicorn", 19, 250, 8, "Fz C3 Cz C4 Pz PO7 Oz PO8", first=0, counter=15),
    Board("Muse 2 or S", 8, 256, 4, "TP9 AF7 AF8 TP10"),
    Board("Muse 2016", 7, 256, 4, "TP9 AF7 AF8 TP10"),
    Board("Crown", 12, 256, 8, "CP3 C3 F5 PO3 PO4 F6 C4 CP4"),
    Board("Enophone", 7, 250, 4, "A2 A1 C4 C3"),
    Board("FreeEEG32", 35, 512, 32),
)
_TOLERANCE = 0.015


def find_board(width: int, rate: float, *, marked: bool) -> Board | None:
    """Early versions of BrainFlow wrote no column of markers."""
    fitting = (b for b in BOARDS if b.width == width + (not marked) and abs(rate / b.rate - 1) < _TOLERANCE)
    return min(fitting, key=lambda board: abs(rate - board.rate), default=None)


def board_columns(board: Board, width: int) -> list[Column]:
    columns = [Column(f"column {number + 1}", kind="other") for number in range(board.width - 2)]
    electrodes = [Column(site, "µV") for site in board.sites.split()] or numbered(board.electrodes)
    columns[board.first : board.first + board.electrodes] = electrodes
    columns[board.counter] = Column("Sample Index")
    return [*columns, Column("Timestamp"), Column("Marker")][:width]


def old_openbci_columns(width: int, electrodes: int, times: int) -> list[Column]:
    """A counter, the electrodes, up to five other sensors, and up to two columns of time."""
    electrodes = electrodes or max((n for n in (4, 8, 16) if n < width - times), default=0)
    others = [Column(f"Accel Channel {number}") for number in range(width - times - electrodes - 1)]
    return [Column("Sample Index"), *numbered(electrodes), *others, *[Column("Timestamp")] * times][:width]


def numbered(count: int) -> list[Column]:
    """As OpenBCI's GUI has named them since version 5."""
    return [Column(f"EXG Channel {number}", "µV") for number in range(count)]
