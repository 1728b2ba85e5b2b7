"""Markdown tables, printed a row at a time because each row takes a while."""

from collections.abc import Mapping


class Table:
    def __init__(self, titles: tuple[str, ...], columns: Mapping[str, tuple[str, str]]) -> None:
        """`titles` head the cells of text. `columns` gives each figure's heading and number format."""
        self._columns = columns
        _print(*titles, *(heading for heading, _ in columns.values()))
        print("|---" * (len(titles) + len(columns)) + "|")

    def add(self, titles: tuple[str, ...], figures: Mapping[str, object]) -> None:
        _print(
            *titles,
            *(format(figures[k], style) if k in figures else "" for k, (_, style) in self._columns.items()),
        )


def _print(*cells: str) -> None:
    print(f"| {' | '.join(cells)} |", flush=True)
