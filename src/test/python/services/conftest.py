import os

import pytest
from stores import LOOPBACK, hadoop_cluster, s3_bucket


@pytest.fixture(scope="session", autouse=True)
def _loopback_only():
    if "SMOP_SERVICES" not in os.environ:
        pytest.skip("run `.ci/run services`, which fetches Hadoop, S3A and Delta")
    with pytest.MonkeyPatch.context() as patch:
        for name in [name for name in os.environ if name.startswith(("AWS_", "HADOOP_", "YARN_"))]:
            patch.delenv(name)
        patch.setenv("AWS_EC2_METADATA_DISABLED", "true")
        patch.setenv("SPARK_LOCAL_IP", LOOPBACK)
        yield


@pytest.fixture(scope="session")
def hadoop(tmp_path_factory):
    with hadoop_cluster(tmp_path_factory.mktemp("hadoop")) as cluster:
        yield cluster


@pytest.fixture(scope="session")
def bucket():
    with s3_bucket() as store:
        yield store
