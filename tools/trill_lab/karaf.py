"""Makes ONOS nodes and storage nodes out of what Maven has gathered in tools/onos."""
import hashlib
import json
import os
import re
import shlex
import shutil
import subprocess
import zipfile
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple
from xml.etree import ElementTree

from onos_trill.rest import DEFAULT_LOGIN

from .daemon import Daemon
from .rest import Rest
from .system import ROOT, LabError

APPLICATION = "org.onosproject.trill"
OAR = ROOT / "web/target/onos-trill.oar"
PROVIDER = ROOT / "tools/onos/provider/target/lab-provider.jar"
TARGET = ROOT / "tools/onos/runtime/target"
RUNTIME = TARGET / "lab-runtime.jar"
KARAF = TARGET / "apache-karaf-4.3.6"

SOUTHBOUND_VARIABLE = "TRILL_LAB_SOUTHBOUND"

CLUSTER = "lab"
STORAGE_ID = "storage"
STORAGE_PORT = 5679
OPENFLOW_PORT = 6653
LEGACY_OPENFLOW_PORT = 6633
#: What the second of two clusters adds to its nodes' numbers, and so to every port.
SECOND_CLUSTER = 10

# Each feature needs the one before it, and has a folder of bundles. Applications name "onos-api".
FEATURES = ["container", "onos-thirdparty-base", "onos-thirdparty-web", "onos-api", "onos-core", "onos-openflow"]
# A driver may extend another, and Karaf activates in any order those that had to wait for ONOS's core. So this
# feature is installed when the node is up, as an operator activates the drivers' applications.
DRIVERS_FEATURE = "southbound-drivers"
KARAF_START_LEVEL = 30
LAST_START_LEVEL = 100

# bnd instructions for the jars that OSGi cannot take as they are.
WRAPPED = {
    "onos-core-persistence-1.13.6.jar": "overwrite=merge&Import-Package=*",
}

# A lab shares a few cores with its switches. TRILL_LAB_JAVA_OPTS replaces these.
LIGHT_JVM = "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC -Xms256m -Xmx2g"

# Kryo, Netty, Karaf and the Java agent use reflection on these packages.
OPENED = ["io", "lang", "lang.invoke", "lang.reflect", "net", "nio", "security", "time", "util", "util.concurrent",
          "util.concurrent.atomic", "util.concurrent.locks"]
OPENED_INTERNALS = ["sun.nio.ch", "jdk.internal.misc", "sun.net.www.protocol.file", "sun.net.www.protocol.jar",
                    "sun.net.www.protocol.http", "sun.net.www.protocol.https", "sun.net.www.protocol.ftp"]

FAILED_START = re.compile(
    f"(Error installing boot features|Unable to perform operation on application {APPLICATION})\n(.*)\n")


def require_build() -> None:
    for needed in (KARAF, RUNTIME, PROVIDER, OAR):
        if not needed.exists():
            raise LabError(f"{needed.relative_to(ROOT)} is missing: run 'mvn -DskipTests package' in {ROOT}")


def oar_digest() -> str:
    return hashlib.sha256(OAR.read_bytes()).hexdigest()


def southbound_bundles(folder: Path | None) -> list[Path]:
    if folder is None:
        return [PROVIDER]
    bundles = sorted(folder.resolve().glob("*.jar"))
    if not bundles:
        raise LabError(f"--southbound: {folder} is not a folder with .jar files")
    for bundle in bundles:
        if symbolic_name(bundle) is None:
            raise LabError(f"--southbound: {bundle} is not an OSGi bundle")
    # A southbound that is only for P4 runs beside the lab's provider, which drives Open vSwitch.
    names = [symbolic_name(bundle) or "" for bundle in bundles]
    only_p4 = any("p4runtime" in name for name in names) and not any("providers-openflow" in name for name in names)
    return [PROVIDER, *bundles] if only_p4 else bundles


def symbolic_name(jar: Path) -> str | None:
    try:
        with zipfile.ZipFile(jar) as archive:
            manifest = archive.read("META-INF/MANIFEST.MF").decode(errors="replace")
    except zipfile.BadZipFile:
        # Python, unlike Karaf, refuses an extra field that some of ONOS's own jars have. Their files are named
        # after them, between a number for the order and the version.
        return "org.onosproject." + re.sub(r"^\d+-|-[\d.]+$", "", jar.stem) if zipfile.is_zipfile(jar) else None
    except (KeyError, FileNotFoundError):
        return None
    found = re.search(r"^Bundle-SymbolicName: *([^;\s]+)", re.sub(r"\r?\n ", "", manifest), re.MULTILINE)
    return found[1] if found else None


def _late_drivers(southbound: list[Path]) -> list[Path]:
    """The drivers that start once the node is up. The default drivers start earlier, since ONOS needs them."""
    return [jar for jar in southbound if re.search("onos-drivers-(?!default)", symbolic_name(jar) or "")]


def _features(southbound: list[Path]) -> ElementTree.ElementTree:
    bundles = {name: sorted((TARGET / "bundles" / name).glob("*.jar")) for name in FEATURES}
    replaced = {symbolic_name(jar) for jar in southbound}
    bundles["onos-openflow"] = [jar for jar in bundles["onos-openflow"] if symbolic_name(jar) not in replaced]
    drivers = _late_drivers(southbound)
    bundles["southbound"] = [jar for jar in southbound if jar not in drivers]
    bundles[DRIVERS_FEATURE] = drivers

    root = ElementTree.Element("features", name="lab", xmlns="http://karaf.apache.org/xmlns/features/v1.2.0")
    previous = "wrap"
    level = KARAF_START_LEVEL
    for name, jars in bundles.items():
        level += 1
        feature = ElementTree.SubElement(root, "feature", name=name, version="2.5.1")
        ElementTree.SubElement(feature, "feature").text = previous
        for jar in jars:
            url = f"wrap:{jar.as_uri()}${WRAPPED[jar.name]}" if jar.name in WRAPPED else jar.as_uri()
            ElementTree.SubElement(feature, "bundle", {"start-level": str(level)}).text = url
            if name not in FEATURES:
                # In the order of their names.
                level = min(level + 1, LAST_START_LEVEL)
        previous = name
    return ElementTree.ElementTree(root)


def _java() -> list[str]:
    packages = [f"java.{name}" for name in OPENED] + OPENED_INTERNALS
    home = os.environ.get("JAVA_HOME")
    return [
        f"{home}/bin/java" if home else "java",
        *shlex.split(os.environ.get("TRILL_LAB_JAVA_OPTS", LIGHT_JVM)),
        *(f"--add-opens=java.base/{package}=ALL-UNNAMED" for package in packages),
        f"-javaagent:{RUNTIME}",
        "-Djava.net.preferIPv4Stack=true",
        "-Dcluster.messaging.interfaces.0=127.0.0.1",
        # Some of ONOS's jars have a zip extra field that JDK 17 rejects.
        "-Djdk.util.zip.disableZip64ExtraFieldValidation=true",
    ]


def _cluster_name(offset: int) -> str:
    return f"{CLUSTER}-{offset}" if offset else CLUSTER


class Replica(NamedTuple):
    """What a storage node is in one Raft partition."""

    role: str
    term: int
    commit_index: int


class Storage(Daemon):
    """An Atomix node of a cluster. A single ONOS keeps its stores itself."""

    def __init__(self, state: Path, number: int, offset: int = 0) -> None:
        name = STORAGE_ID if number == 1 else f"{STORAGE_ID}-{number}"
        super().__init__(state / name, name)
        self.cluster = _cluster_name(offset)
        self.port = STORAGE_PORT + offset + number - 1
        self.group = 64100 + offset + number
        self._report = self.folder / "raft.txt"

    def launch(self, members: Sequence["Storage"]) -> None:
        self._report.unlink(missing_ok=True)
        others = [word for each in members if each.name != self.name for word in (each.name, each.port)]
        # Atomix and ONOS put the same class files on the wire only if they run the same jars.
        path = f"{RUNTIME}:{TARGET}/storage/*:{TARGET}/bundles/onos-thirdparty-base/*"
        self.start([*_java(), "-cp", path, "-Dorg.slf4j.simpleLogger.showDateTime=true",
                    "-Dorg.slf4j.simpleLogger.dateTimeFormat=HH:mm:ss.SSS",
                    "org.onosproject.trill.lab.runtime.StorageNode", self.cluster, self.name, self.port, *others])

    def replicas(self) -> dict[str, Replica]:
        """By partition, as the node last reported them. One of several nodes reports, once it has joined the others."""
        lines = self._report.read_text().splitlines() if self._report.exists() else []
        return {name.replace("-partition", ""): Replica(role, int(term), int(index))
                for name, role, term, index in map(str.split, lines)}


class Node(Daemon):
    """One ONOS. Node 1 has ONOS's usual ports, and each further node the next ones."""

    def __init__(self, state: Path, number: int, offset: int = 0) -> None:
        """`offset` is that of the node's cluster."""
        number += offset
        self._offset = offset
        self.home = state / f"onos-{number}"
        super().__init__(self.home / "karaf", f"onos-{number}")
        self.rest = Rest(8180 + number)
        self.openflow_port = OPENFLOW_PORT + number - 1
        self.ssh_port = 8100 + number
        self.cluster_port = 9875 + number
        self.group = 64000 + number
        self.log = self.folder / "data/log/karaf.log"
        self.installed = self.home / "oar.sha256"
        self._drivers_due = self.home / "drivers-due"

    @property
    def openflow(self) -> str:
        return f"tcp:127.0.0.1:{self.openflow_port}"

    @property
    def ports(self) -> list[int]:
        legacy = self.openflow_port - OPENFLOW_PORT + LEGACY_OPENFLOW_PORT
        return [self.rest.port, self.openflow_port, legacy, self.ssh_port, self.cluster_port]

    def shell(self, command: str, login: tuple[str, str] = DEFAULT_LOGIN) -> list[str]:
        """The command line that runs a command in this node's Karaf shell."""
        return [str(KARAF / "bin/client"), "-h", "127.0.0.1", "-a", str(self.ssh_port), "-u", login[0],
                "-p", login[1], command]

    def execute(self, command: str, check: bool = True, login: tuple[str, str] = DEFAULT_LOGIN) -> str:
        """Runs a command in this node's Karaf shell, and returns what it printed."""
        # The client hangs up when its input ends, so that stays open.
        with subprocess.Popen(["timeout", "120", *self.shell(command, login)], stdin=subprocess.PIPE,
                              stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True) as client:
            said = client.stdout.read() if client.stdout else ""
        if check and client.returncode:
            raise LabError(f"{self.name} cannot run {command}: {said.strip()}")
        return said

    def start_drivers(self) -> None:
        """Starts the southbound's drivers, once for each launch."""
        if self._drivers_due.exists():
            self.execute(f"feature:install {DRIVERS_FEATURE}")
            self._drivers_due.unlink()

    def log_size(self) -> int:
        return self.log.stat().st_size if self.log.exists() else 0

    def check_started(self, log_offset: int) -> None:
        """Fails if the node has ended, or has logged since the offset that it cannot install its bundles."""
        self.check()
        if self.log_size() > log_offset:
            with self.log.open("rb") as log:
                log.seek(log_offset)
                failure = FAILED_START.search(log.read().decode(errors="replace"))
            if failure:
                cause = failure[2].rpartition("[caused by: ")[2].rstrip("]")
                raise LabError(f"{self.name}: {failure[1]}: {cause}; see {self.log}")

    def launch(self, southbound: list[Path], storage: Sequence[Storage]) -> None:
        data = self.folder / "data"
        # Karaf would start the bundles that it cached, not those built since. The stores are in data/db.
        for stale in (self.folder / "etc", self.folder / "system", data / "cache", data / "tmp", data / "m2"):
            shutil.rmtree(stale, ignore_errors=True)
        (data / "tmp").mkdir(parents=True)
        (self.folder / "deploy").mkdir(exist_ok=True)
        shutil.copytree(KARAF / "etc", self.folder / "etc")
        shutil.copytree(ROOT / "tools/onos/etc", self.folder / "etc", dirs_exist_ok=True)
        _features(southbound).write(self.folder / "onos-features.xml")
        self._drivers_due.unlink(missing_ok=True)
        if _late_drivers(southbound):
            self._drivers_due.touch()
        self._describe_cluster(storage)
        self._stage_application()
        self.resume()

    def resume(self) -> None:
        """Starts the node with the settings and Karaf's cache that its last run left, as a stock ONOS restarts."""
        data = self.folder / "data"
        properties = {
            "karaf.home": KARAF, "karaf.base": self.folder, "karaf.etc": self.folder / "etc", "karaf.data": data,
            "karaf.log": self.log.parent, "karaf.instances": data / "instances", "java.io.tmpdir": data / "tmp",
            "karaf.home.uri": KARAF.as_uri() + "/", "karaf.base.uri": self.folder.as_uri() + "/",
            "karaf.startLocalConsole": "false", "karaf.startRemoteShell": "true",
            "java.util.logging.config.file": self.folder / "etc/java.util.logging.properties",
            "ds.lock.timeout.milliseconds": 60_000,
            "lab.rest.port": self.rest.port, "lab.ssh.port": self.ssh_port,
            "lab.openflow.shift": self.openflow_port - OPENFLOW_PORT,
        }
        self.start([*_java(), *(f"-D{name}={value}" for name, value in properties.items()),
                    f"--patch-module=java.base={next(KARAF.glob('lib/endorsed/*.locator-*.jar'))}",
                    "--add-exports=java.base/org.apache.karaf.specs.locator=ALL-UNNAMED",
                    "-cp", f"{KARAF}/lib/boot/*:{KARAF}/lib/jdk9plus/*", "org.apache.karaf.main.Main"],
                   {"ONOS_IP": "127.0.0.1"})

    def _describe_cluster(self, storage: Sequence[Storage]) -> None:
        (self.home / "config").mkdir(exist_ok=True)
        (self.home / "config/cluster.json").write_text(json.dumps({
            "name": _cluster_name(self._offset),
            "clusterSecret": _cluster_name(self._offset),
            "node": {"id": self.name, "ip": "127.0.0.1", "port": self.cluster_port},
            "storage": [{"id": each.name, "ip": "127.0.0.1", "port": each.port} for each in storage],
        }))

    def _stage_application(self) -> None:
        """Lays the .oar out as ONOS does on installing one, and marks it active."""
        folder = self.home / "apps" / APPLICATION
        shutil.rmtree(folder, ignore_errors=True)
        self.installed.write_text(oar_digest())
        shutil.unpack_archive(OAR, folder, "zip")
        shutil.copy(OAR, folder / f"{APPLICATION}.oar")
        shutil.copytree(folder / "m2", self.folder / "system")
        (folder / "active").touch()
