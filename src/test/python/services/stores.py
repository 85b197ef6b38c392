"""Real HDFS and YARN, and an S3 server, all on loopback."""

import getpass
import os
from contextlib import contextmanager
from pathlib import Path

import boto3
from moto.server import ThreadedMotoServer
from py4j.java_gateway import GatewayParameters, JavaGateway, launch_gateway
from py4j.protocol import Py4JJavaError

LOOPBACK = "127.0.0.1"
# These JVMs live for seconds, so optimising their code would cost more than it saves.
QUICK_JVM = "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC"
KEY = "dummy"
REGION = "us-east-1"


def class_path(profile):
    """The jars of a profile of pom.xml, as `.ci/run services` has resolved them."""
    return Path(os.environ["SMOP_SERVICES"], f"{profile}.classpath").read_text().strip()


def write_site_file(file, settings):
    properties = "".join(
        f"<property><name>{key}</name><value>{value}</value></property>"
        for key, value in settings.items()
    )
    file.parent.mkdir(exist_ok=True)
    file.write_text(f"<configuration>{properties}</configuration>")


class Hadoop:
    """One data node and one node manager, in a JVM that ends with this process."""

    implementation = "org.apache.hadoop.hdfs.DistributedFileSystem"
    scheme = "hdfs"
    jars = ()

    def __init__(self, jvm, home):
        self.hadoop, self.home = jvm.org.apache.hadoop, home
        log4j = jvm.org.apache.log4j
        log4j.BasicConfigurator.configure()
        log4j.Logger.getRootLogger().setLevel(log4j.Level.WARN)
        settings = self.hadoop.yarn.conf.YarnConfiguration()
        for key, value in {
            "hdfs.minidfs.basedir": home / "hdfs",
            "hadoop.tmp.dir": home / "tmp",
            "yarn.resourcemanager.hostname": LOOPBACK,
            "yarn.nodemanager.hostname": LOOPBACK,
            "yarn.nodemanager.bind-host": LOOPBACK,
            "yarn.resourcemanager.nodemanagers.heartbeat-interval-ms": 100,
            "yarn.scheduler.minimum-allocation-mb": 128,
            "yarn.scheduler.capacity.root.queues": "default",
            "yarn.scheduler.capacity.root.default.capacity": 100,
            "yarn.scheduler.capacity.maximum-am-resource-percent": 1,
            # Neither a full disk nor a busy machine is to end a container.
            "yarn.nodemanager.disk-health-checker.enable": "false",
            "yarn.nodemanager.container-monitor.enabled": "false",
        }.items():
            settings.set(key, str(value))
        builder = getattr(self.hadoop.hdfs, "MiniDFSCluster$Builder")
        self.hdfs = builder(settings).build()
        self.files = self.hdfs.getFileSystem()
        self.root = f"{self.files.getUri().toString()}/user/{getpass.getuser()}"
        self.yarn = self.hadoop.yarn.server.MiniYARNCluster("yarn", 1, 1, 1)
        self.yarn.init(settings)
        self.yarn.start()
        assert self.yarn.waitForNodeManagersToConnect(120_000)

        self.settings = {}
        self.environment = {"HADOOP_CONF_DIR": str(home / "conf")}
        manager = self.yarn.getResourceManager()
        ports = {
            "yarn.resourcemanager.address": manager.getClientRMService(),
            "yarn.resourcemanager.scheduler.address": manager.getApplicationMasterService(),
        }
        write_site_file(
            home / "conf/core-site.xml", {"fs.defaultFS": self.files.getUri().toString()}
        )
        write_site_file(
            home / "conf/yarn-site.xml",
            {"yarn.resourcemanager.hostname": LOOPBACK}
            | {key: f"{LOOPBACK}:{port.getBindAddress().getPort()}" for key, port in ports.items()},
        )

    def upload(self, folder, name):
        self.files.copyFromLocalFile(self._path(f"file:{folder}"), self._path(name))

    def download(self, name, folder):
        self.files.copyToLocalFile(False, self._path(name), self._path(f"file:{folder}"), True)

    def logs(self):
        return "\n".join(log.read_text()[-4000:] for log in self.home.glob("**/container_*/stderr"))

    def _path(self, name):
        return self.hadoop.fs.Path(name)


@contextmanager
def hadoop_cluster(home):
    options = [
        *QUICK_JVM.split(),
        "-Xmx1g",
        "--add-opens=java.base/java.lang=ALL-UNNAMED",
        f"-Dtest.build.data={home}",
        f"-Djava.io.tmpdir={home}",
    ]
    with (home / "hadoop.log").open("w") as log:
        port, process = launch_gateway(
            classpath=class_path("minicluster"),
            javaopts=options,
            die_on_exit=True,
            redirect_stdout=log,
            redirect_stderr=log,
            cwd=home,
            return_proc=True,
        )
        gateway = JavaGateway(gateway_parameters=GatewayParameters(port=port))
        try:
            cluster = Hadoop(gateway.jvm, home)
            yield cluster
            if any(home.glob("yarn/**/container_*.pid")):
                cluster.yarn.stop()  # Slow, but it ends the containers that are left.
        except Py4JJavaError as error:
            raise RuntimeError(str(error)) from None  # Its text can be read only while Java runs.
        finally:
            gateway.close()
            process.kill()
            process.wait()


class Bucket:
    """The endpoint, region and keys are all fixed, so that no client goes looking for any."""

    implementation = "org.apache.hadoop.fs.s3a.S3AFileSystem"
    scheme = "s3a"
    name = "smop"
    root = f"s3a://{name}"

    def __init__(self, endpoint):
        self.client = boto3.client(
            "s3", REGION, endpoint_url=endpoint, aws_access_key_id=KEY, aws_secret_access_key=KEY
        )
        self.client.create_bucket(Bucket=self.name)
        self.jars = class_path("s3a").split(":")
        self.environment = {}
        self.settings = {
            f"spark.hadoop.fs.s3a.{key}": value
            for key, value in {
                "endpoint": endpoint,
                "endpoint.region": REGION,
                "path.style.access": "true",
                "aws.credentials.provider": "org.apache.hadoop.fs.s3a.SimpleAWSCredentialsProvider",
                "access.key": KEY,
                "secret.key": KEY,
            }.items()
        }

    def upload(self, folder, name):
        for file in folder.rglob("*"):
            if file.is_file():
                key = f"{name}/{file.relative_to(folder)}"
                self.client.put_object(Bucket=self.name, Key=key, Body=file.read_bytes())

    def download(self, name, folder):
        for entry in self.client.list_objects_v2(Bucket=self.name, Prefix=f"{name}/")["Contents"]:
            key = entry["Key"]
            file = folder / Path(key).relative_to(name)
            (file if key.endswith("/") else file.parent).mkdir(parents=True, exist_ok=True)
            if not key.endswith("/"):
                file.write_bytes(self.client.get_object(Bucket=self.name, Key=key)["Body"].read())

    def logs(self):
        return ""


@contextmanager
def s3_bucket():
    server = ThreadedMotoServer(LOOPBACK, port=0, verbose=False)
    server.start()
    try:
        yield Bucket(f"http://{LOOPBACK}:{server.get_host_and_port()[1]}")
    finally:
        server.stop()
