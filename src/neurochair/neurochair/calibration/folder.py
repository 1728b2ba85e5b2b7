"""The folder of calibrations. Files are named DATE-TIME_PERSON_PROTOCOL, and none is ever replaced."""

import logging
import re
from datetime import datetime, timedelta
from glob import escape
from pathlib import Path

from neurochair.calibration.journal import JOURNAL, RECORDING, finish
from neurochair.core.errors import UserError
from neurochair.core.files import require_writable

log = logging.getLogger(__name__)

_LONGEST_NAME = 40


class Folder:
    def __init__(self, path: Path) -> None:
        self.path = path.expanduser().absolute()
        try:
            self.path.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise UserError(f"Cannot make the folder {path}: {error.strerror}. Choose another.") from None
        require_writable(self.path / JOURNAL)

    def new_stem(self, person: str, what: str) -> Path:
        """A path, without its ending, with which no file's name begins."""
        moment = datetime.now().astimezone()
        while True:
            name = f"{moment:%Y%m%d-%H%M%S}_{plain(person)}_{what}"
            if not any(self.path.glob(f"{escape(name)}*")):
                return self.path / name
            moment += timedelta(seconds=1)

    def recordings(self, person: str, protocol: str) -> list[Path]:
        """The newest first."""
        return sorted(self.path.glob(f"*_{plain(person)}_{protocol}{RECORDING}"), reverse=True)

    def recover(self) -> list[Path]:
        """Make recordings of the journals that a crash left behind."""
        recovered = []
        for journal in sorted(self.path.glob(f"*{JOURNAL}")):
            try:
                recovered.append(finish(journal))
            except (UserError, OSError, ValueError, LookupError, TypeError) as error:
                log.warning("Cannot recover %s: %s", journal.name, error)
        return [path for path in recovered if path]


def plain(person: str) -> str:
    """A name that can neither leave the folder nor split a list of files."""
    return re.sub(r"[\W_]+", "-", person)[:_LONGEST_NAME].strip("-") or "anonymous"
