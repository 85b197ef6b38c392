"""One JSON file for each measurement, so that stages can be stopped, resumed and rerun apart."""

import json
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

Record = dict[str, Any]
# Finds a record by its subject and what was measured.
Lookup = Callable[[str, str], Record]
FORMAT_VERSION = 1


@dataclass(frozen=True)
class Store:
    folder: Path

    def get(self, subject: str, what: str) -> Record:
        """Empty if not measured."""
        file = self._file(subject, what)
        return dict(json.loads(file.read_text())) if file.exists() else {}

    def put(self, subject: str, what: str, record: Record) -> None:
        file = self._file(subject, what)
        file.parent.mkdir(parents=True, exist_ok=True)
        partial = file.with_suffix(".partial")
        partial.write_text(json.dumps({"formatVersion": FORMAT_VERSION} | record, indent=1))
        partial.replace(file)

    def _file(self, subject: str, what: str) -> Path:
        return self.folder / subject / f"{what}.json"
