"""smop_results on a stand-in store. test_airflow.py runs this in Airflow's environment."""

import unittest
from typing import ClassVar
from unittest import mock

import fsspec
from smop_results import Results


class CachingStore(fsspec.AbstractFileSystem):
    """Like gcsfs, it denies a file that a remembered listing of a folder above it lacks."""

    protocol = ("gs", "abfs")
    objects: ClassVar[dict] = {}
    accounts: ClassVar[list] = []

    def __init__(self, account_name=None):
        super().__init__()
        self.accounts.append(account_name)
        self.listings = {}

    def ls(self, path, detail=False):
        prefix = self._strip_protocol(path) + "/"
        names = {
            key.removeprefix(prefix).split("/")[0] for key in self.objects if key.startswith(prefix)
        }
        return [prefix + name for name in self.listings.setdefault(prefix, names)]

    def cat_file(self, path):
        key = self._strip_protocol(path)
        unlisted = any(
            key.startswith(prefix) and key.removeprefix(prefix).split("/")[0] not in names
            for prefix, names in self.listings.items()
        )
        if unlisted or key not in self.objects:
            raise FileNotFoundError(path)
        return self.objects[key]

    def invalidate_cache(self, path=None):
        self.listings.clear()


class ResultsChecks(unittest.TestCase):
    def setUp(self):
        CachingStore.objects.clear()
        for scheme in CachingStore.protocol:
            fsspec.register_implementation(scheme, CachingStore, clobber=True)

    def test_a_folder_that_spark_wrote_after_the_listing_is_seen(self):
        assert Results("gs://bucket/models/", None).names() == []
        CachingStore.objects["bucket/models/2025-03-01/summary.json"] = b'{"passes": 3}'
        assert Results("gs://bucket/models/", None).summary("2025-03-01") == {"passes": 3}
        assert Results("gs://bucket/models/", None).names() == ["2025-03-01"]

    def test_a_cut_off_summary_is_no_result(self):
        CachingStore.objects["bucket/day/summary.json"] = b""
        assert Results("gs://bucket", None).summary("day") is None

    def test_an_azure_container_is_no_connection_id(self):
        CachingStore.objects["models/daily/day/summary.json"] = b"{}"
        for address in (
            "abfss://models@acme.dfs.core.windows.net/daily",
            "wasbs://models@acme.blob.core.windows.net/daily",
        ):
            assert Results(address, None).summary("day") == {}
            assert CachingStore.accounts[-1] == "acme"
            with mock.patch("smop_results.get_fs", return_value=CachingStore("acme")) as get_fs:
                assert Results(address, "azure").summary("day") == {}
            get_fs.assert_called_once_with("abfs", "azure", {"account_name": "acme"})


if __name__ == "__main__":
    unittest.main()
