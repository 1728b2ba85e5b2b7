"""Parses delimited text (CSV, TSV), also as spreadsheets save it again in any locale."""

import csv
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from datetime import UTC, datetime
from itertools import islice

import numpy as np

from neurochair.eeg import limits
from neurochair.eeg.hints import Origin
from neurochair.eeg.signal import Array

_LONGEST_LINE = 64 * limits.MOST_CHANNELS
_MOST_ABOVE = 200  # lines above the first row of numbers
_MOST_NOTES = 20
_BLOCK = 2000
_MISSING = {"", "nan", "na", "n/a", "#n/a", "null", "none", "-", "?"}
_NUMBER = re.compile(r"[-+−]?(\d[\d.,' \xa0\u202f]*|[.,]\d+)([eE][-+]?\d+)?")
_COMMAS_TWICE = re.compile(r"(-?\d+(,\d+)?, )+[\d:.]+(, \d+)?")
_TIME_OF_DAY = re.compile(r"(\d\d?):(\d\d):(\d\d(?:[.,]\d+)?)")
_SPREADSHEET_ERROR = re.compile(r"#[A-ZÀ-Ü/0]+[!?]|#N/A|#{3,}")
_CLEAN = str.maketrans({"−": "-", "'": None, " ": None, "\xa0": None, "\u202f": None})


@dataclass
class Table:
    above: list[str]  #: the lines that precede the numbers
    titles: list[str]  #: empty if there are none
    units: list[str]
    values: Array  #: (columns, rows)
    words: dict[int, list[tuple[int, str]]] = field(default_factory=dict)  #: each column's rows of text


def read_table(text: str, origin: Origin) -> Table:
    opening = list(islice(_lines(text, origin), _MOST_ABOVE + 50))
    delimiter = _delimiter(opening)
    rows = list(_cells(iter(opening), delimiter))
    widths = Counter(len(row) for row in rows if _is_numbers(row))
    if not widths:
        raise ValueError("it has no rows of numbers")
    width = widths.most_common(1)[0][0]
    limits.check_channels(width, origin.name)
    first = _first_row(rows, width)
    headings = [row for row in rows[:first] if len(row) >= width and not _is_numbers(row)][-2:]
    units = headings.pop() if len(headings) == 2 and _is_units(headings[1]) else []
    titles = [cell.strip().lstrip("#%").strip() for cell in headings[-1]] if headings else []
    while len(titles) > width and not titles[-1]:
        titles.pop()
    limits.check_channels(len(titles), origin.name)

    table = Table(opening[:first], titles, units, np.empty(0))
    body = _cells(islice(_lines(text, origin), first, None), delimiter)
    grouping = _grouping([cell for row in rows[first:] for cell in row])
    _fill(table, _whole_rows(body, width, max(width, len(titles)), origin), grouping, origin)
    return table


def _first_row(rows: Sequence[list[str]], width: int) -> int:
    """Where the samples begin. A few rows of numbers above the titles are notes, as `Run,2,,` is."""
    numbers = [n for n, row in enumerate(rows) if len(row) >= width and _is_numbers(row)]
    opening = enumerate(rows[: numbers[:_MOST_NOTES][-1]])
    titles = next((n for n, row in opening if sum(map(_is_word, row)) > max(1, width / 2)), -1)
    first = next(n for n in numbers if n > titles)
    while first and _is_blank(rows[first - 1]) and len(rows[first - 1]) == width > 2:
        first -= 1
    return first


def _lines(text: str, origin: Origin) -> Iterator[str]:
    """Those that hold something, one at a time: a list of them would double the memory."""
    for match in re.finditer(r"[^\r\n]+", text):
        limits.check_amount(match.end() - match.start(), _LONGEST_LINE, "characters in a line", origin.name)
        if match[0].strip(' \t,;|"\x1a\ufeff\xa0'):
            yield match[0]


def _delimiter(lines: Sequence[str]) -> str:
    last = [line.strip() for line in lines[-20:] if line[0] not in "#%"]
    if any(_COMMAS_TWICE.fullmatch(line) and re.search(r"\d,\d", line) for line in last):
        return ", "  # OpenBCI's GUI before version 5, where the comma is also the decimal mark
    return next((mark for mark in "\t;|," if _splits(last, mark)), " ")


def _splits(lines: Sequence[str], mark: str) -> bool:
    numeric_rows = sum(len(row) > 1 and _is_numbers(row) for row in _cells(iter(lines), mark))
    return 2 * numeric_rows >= max(1, len(lines) - 8)


def _cells(lines: Iterator[str], delimiter: str) -> Iterator[list[str]]:
    for line in lines:
        if '"' in line:  # a line at a time, so that a stray quote cannot swallow the rest
            yield next(csv.reader([line.strip(" ")], delimiter=delimiter[0], skipinitialspace=True))
        else:
            yield line.lstrip("#").split() if delimiter == " " else line.split(delimiter)


def _is_numbers(row: Sequence[str]) -> bool:
    filled = [cell.strip() for cell in row if cell.strip().lower() not in _MISSING]
    numbers = sum(bool(_NUMBER.fullmatch(cell)) for cell in filled)
    return numbers > 0 and 2 * numbers >= len(filled) and not _is_comment(row)


def _is_comment(row: Sequence[str]) -> bool:
    return row[0].startswith(("#", "%")) and not _SPREADSHEET_ERROR.fullmatch(row[0].strip())


def _is_word(cell: str) -> bool:
    return cell.strip()[:1].isalpha() and cell.strip().lower() not in _MISSING


def _is_blank(row: Sequence[str]) -> bool:
    return all(cell.strip().lower() in _MISSING for cell in row)


def _is_units(row: Sequence[str]) -> bool:
    return any(re.fullmatch(r"[(\[]?([uµμmn]?V|\w*volts?)[)\]]?", cell.strip()) for cell in row)


def _grouping(cells: Sequence[str]) -> str:
    """The mark that groups thousands, which only a number with both marks gives away."""
    both = (c.strip() for c in cells if "." in c and "," in c and _NUMBER.fullmatch(c.strip()))
    return next(("." if cell.rfind(",") > cell.rfind(".") else "," for cell in both), "")


def _whole_rows(rows: Iterator[list[str]], usual: int, width: int, origin: Origin) -> Iterator[list[str]]:
    """Rows of one width. A broken one keeps its place, but none of its values, which may have shifted."""
    broken = waiting = 0
    for row in rows:
        if usual <= len(row) <= width or (len(row) > width and not "".join(row[width:]).strip()):
            if row[0][:1].isdigit() or _is_numbers(row) or _is_blank(row) or _has_number(row):
                yield from ([""] * width for _ in range(waiting))
                yield row if len(row) == width else [*row, *[""] * width][:width]
                waiting = 0
        elif _is_numbers(row):
            broken, waiting = broken + 1, waiting + 1
    if broken:
        origin.warn(f"has {broken} rows with too few or too many columns, whose values are left out.")


def _has_number(row: Sequence[str]) -> bool:
    return not _is_comment(row) and sum(bool(_NUMBER.fullmatch(c.strip())) for c in row) > 1


def _fill(table: Table, rows: Iterator[list[str]], grouping: str, origin: Origin) -> None:
    blocks, done = [], 0
    while block := list(islice(rows, _BLOCK)):
        values = np.empty((len(block[0]), len(block)))
        for column, cells in enumerate(zip(*block, strict=True)):
            try:
                values[column] = _plain_numbers(cells, grouping)
            except ValueError:
                parsed = [_number(cell.strip(), grouping) for cell in cells]
                values[column] = [np.nan if value is None else value for value in parsed]
                words = ((done + n, cells[n].strip()) for n, value in enumerate(parsed) if value is None)
                table.words.setdefault(column, []).extend(words)
        blocks.append(values)
        done += len(block)
        limits.check_shape(len(values), done, origin.name)
    table.values = np.hstack(blocks)


def _plain_numbers(cells: Sequence[str], grouping: str) -> list[float]:
    text = "\n".join(cells)
    if "_" in text:  # Python would read the marker 1_2 as 12
        raise ValueError
    return list(map(float, text.replace(grouping, "").replace(",", ".").split("\n")))


def _number(cell: str, grouping: str) -> float | None:
    """NaN for a missing value, seconds for a time, and None for text."""
    if cell.lower() in _MISSING:
        return np.nan
    try:
        if _NUMBER.fullmatch(cell):
            return float(cell.translate(_CLEAN).replace(grouping, "").replace(",", "."))
        if clock := _TIME_OF_DAY.fullmatch(cell):
            return 3600 * int(clock[1]) + 60 * int(clock[2]) + float(clock[3].replace(",", "."))
        moment = datetime.fromisoformat(cell)
        return moment.replace(tzinfo=moment.tzinfo or UTC).timestamp()
    except (ValueError, OverflowError):
        return None
