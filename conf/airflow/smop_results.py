"""Reads result folders from Airflow, at the address that Spark writes them to."""

import json
import re
from typing import Any

import fsspec  # type: ignore[import-untyped]
from airflow.sdk.io import get_fs

# Airflow's ObjectStoragePath would take this container for the id of a connection.
AZURE = re.compile(r"(abfs|wasb)s?://(?P<container>[^/@]+)@(?P<account>[^/.]+)[^/]*(?P<path>.*)")
URL = re.compile(r"(?P<scheme>[a-z][a-z0-9]*):/")


class Results:
    """A folder of result folders, as it is now. Make a new one for each look."""

    def __init__(self, address: str, conn_id: str | None) -> None:
        options: dict[str, Any] = {}
        if azure := AZURE.fullmatch(address):
            address = f"abfs://{azure['container']}{azure['path']}"
            options["account_name"] = azure["account"]
        if conn_id:
            url = URL.match(address)
            self._files = get_fs(url["scheme"] if url else "file", conn_id, options)
        elif URL.match(address):
            self._files, _ = fsspec.url_to_fs(address, **options)
        else:
            self._files = fsspec.filesystem("file")
        self._address = address.rstrip("/")
        # fsspec shares file systems, and answers from listings made before Spark wrote.
        self._files.invalidate_cache()

    def names(self) -> list[str]:
        try:
            entries = self._files.ls(self._address, detail=False)
        except FileNotFoundError:
            return []
        return [entry.rstrip("/").rpartition("/")[2] for entry in entries]

    def summary(self, name: str) -> dict[str, Any] | None:
        try:
            text = self._files.cat_file(f"{self._address}/{name}/summary.json")
            return dict(json.loads(text))
        except (FileNotFoundError, json.JSONDecodeError):
            return None  # A killed run can leave an empty or cut-off file on an object store.
