"""A release, installed outside the checkout in each way that the manual gives, makes tenants and real TRILL."""
import json
import os
import re
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

from onos_trill import __version__
from scratch_root import Unit, scratch_root
from trill_lab import frames, karaf, packages
from trill_lab.capture import tshark
from trill_lab.system import ROOT, run, wait_for

pytestmark = [pytest.mark.slow,
              pytest.mark.skipif(not karaf.OAR.exists(), reason="Maven must have built the application")]

WHEEL = f"onos_trill-{__version__}-py3-none-any.whl"
DEBS = [f"{name}_{__version__}_all.deb" for name in ("python3-onos-trill", "trillctl", "trill-wire")]
INSTALL_DEBS = ["dpkg", "--install", *(f"/release/{name}" for name in DEBS)]
CONFIGURATION, CREDENTIALS = "/etc/trill-wire/trill-wire.conf", "/etc/trill-wire/credentials"
# Ways to install with pip: what it installs, its options, and whether the machine has a compiler.
WAYS = {"wheel": ("wheel", [], False),
        "git": ("git", ["--find-links", "/usr/share/python-wheels"], True),
        "git without isolation or compiler": ("git", ["--no-build-isolation"], False)}


@pytest.fixture(scope="module")
def release(tmp_path_factory):
    if os.geteuid() != 0 and (missing := packages.missing(packages.RELEASE)):
        pytest.skip(f"these packages are missing: {' '.join(missing)}")
    folder = tmp_path_factory.mktemp("release")
    run(ROOT / "tools/release", "--oar", karaf.OAR, "--output", folder, timeout=900)
    return folder


@pytest.fixture(scope="module")
def repository(tmp_path_factory):
    """A new repository with the checkout's files as they are now, whether or not they are committed."""
    folder = tmp_path_factory.mktemp("repository")
    git = ["env", "-i", shutil.which("git")]
    run(*git, "init", folder)
    git += [f"--git-dir={folder}/.git", f"--work-tree={ROOT}", "-C", ROOT]
    run(*git, "add", "--all")
    run(*git, "-c", "user.name=test", "-c", "user.email=test@localhost", "commit", "--message=Test")
    return folder


class Venv:
    """Its commands run outside the checkout, and with none of the caller's environment."""

    def __init__(self, folder, compiler):
        self.folder = folder
        run(sys.executable, "-m", "venv", "--without-pip", "--system-site-packages", folder)
        for name in ["git", "ip", "ethtool", *(["clang"] if compiler else [])]:
            (folder / "bin" / name).symlink_to(shutil.which(name))

    def run(self, name, *words, stdin="", status=0):
        done = subprocess.run([self.folder / "bin" / name, *map(str, words)], cwd=self.folder, input=stdin, text=True,
                              env={"PATH": str(self.folder / "bin"), "HOME": str(self.folder)}, timeout=300,
                              stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
        assert done.returncode == status, done.stdout
        return done.stdout


@pytest.fixture(scope="module")
def venvs(release, repository, tmp_path_factory):
    sources = {"wheel": release / WHEEL, "git": f"git+file://{repository}"}
    made = {}
    for way, (source, options, compiler) in WAYS.items():
        made[way] = Venv(tmp_path_factory.mktemp("venv"), compiler)
        made[way].run("python3", "-m", "pip", "--isolated", "install", "--no-index", *options, sources[source])
    return made


def test_the_release_has_every_part_under_one_version_and_their_checksums(release):
    files = {str(path.relative_to(release)) for path in release.rglob("*") if path.is_file()}
    monitoring = {str(path.relative_to(ROOT)) for path in (ROOT / "monitoring").rglob("*") if path.is_file()}
    assert monitoring and files == {WHEEL, *DEBS, f"onos-trill-{__version__}.tar.gz", f"onos-trill-{__version__}.oar",
                                    "CHANGELOG.md", "campus.schema.json", "SHA256SUMS", *monitoring}
    checked = run("env", "-C", release, "LC_ALL=C", "sha256sum", "--check", "SHA256SUMS").splitlines()
    assert set(checked) == {f"{name}: OK" for name in files - {"SHA256SUMS"}}


def test_the_wheel_has_every_file_of_the_package_and_the_compiled_adapter(release):
    package = ROOT / "tools/onos_trill"
    sources = {str(path.relative_to(package.parent)) for path in package.rglob("*")
               if path.is_file() and "__pycache__" not in path.parts}
    with zipfile.ZipFile(release / WHEEL) as wheel:
        shipped = {name for name in wheel.namelist() if ".dist-info/" not in name}
    assert "onos_trill/py.typed" in sources
    assert shipped == sources | {f"onos_trill/wire/bpf/adapter-{sys.byteorder}-endian.o"}


@pytest.mark.parametrize("way", WAYS)
def test_pip_installs_both_commands_and_the_library(venvs, way):
    venv = venvs[way]
    for command in ("trillctl", "trill-wire"):
        assert venv.run(command, "--version") == f"{command} {__version__}\n"
        assert "attach" in venv.run(command, "completion", "bash")
    library = Path(venv.run("python3", "-c", "import onos_trill.client as library; print(library.__file__)").strip())
    assert library.is_relative_to(venv.folder)
    assert bool(list(venv.folder.glob("lib/**/*.o"))) == (way != "git without isolation or compiler")


class TestInstalled:
    """The tests share one campus and one installation of the Debian packages, which the last test removes."""

    ENDS = ("s1/s2", "s2/s1")

    @pytest.fixture(scope="class")
    def campus(self, start_shared_campus):
        return start_shared_campus({
            "switches": ["s1", "s2"], "trunks": [["s1", "s2"]], "hosts": {"h1": "s1", "h2": "s2", "h3": "s2"},
            "config": {"ports": {port: {"vlans": "1", "untagged": 1} for port in ("s1/h1", "s2/h2")}}}, switch="ovs")

    @pytest.fixture(scope="class")
    def debian(self, campus, release, tmp_path_factory):
        with scratch_root(tmp_path_factory.mktemp("root"), release) as root:
            root.run(*INSTALL_DEBS)
            yield root

    @pytest.fixture(scope="class")
    def interfaces(self, campus):
        return [campus.topology.port(end).interface for end in self.ENDS]

    @pytest.fixture(scope="class")
    def unit(self, campus, debian, interfaces, tmp_path_factory):
        """The service, started as the package leaves it and then configured as the manual says."""
        unit = Unit(debian, "trill-wire.service", tmp_path_factory.mktemp("journal") / "log")
        try:
            unit.start()
            file = debian.path(CONFIGURATION)
            text = re.sub("(?m)^interfaces =", f"interfaces = {' '.join(interfaces)}", file.read_text())
            file.write_text(re.sub("(?m)^#url = .*", f"url = {campus.rest.url}", text))
            with debian.path(CREDENTIALS).open("a") as credentials:
                credentials.write("wire:wire\n")
            unit.reload()
            self.wait_sending(campus, debian, interfaces)
            yield unit
        finally:
            unit.stop()

    @staticmethod
    def wait_sending(campus, debian, interfaces):
        def states():
            return {name: (facts["state"], facts["trouble"])
                    for name, facts in json.loads(debian.run("trill-wire", "status", "--json")).items()}

        wait_for(lambda: states() == dict.fromkeys(interfaces, ("sending", None)), lambda: f"adapters: {states()}", 90)
        campus.wait_converged(trunks=1)
        campus.wait_ready()

    @staticmethod
    def programs(interfaces):
        """The ID of each interface's XDP program, or None."""
        links = [json.loads(run("ip", "-json", "link", "show", name))[0] for name in interfaces]
        return [link["xdp"]["prog"]["id"] if "xdp" in link else None for link in links]

    @staticmethod
    def make_tenant(campus, installation, vlan):
        """Makes a tenant with the installation's trillctl, and counts a frame before and after."""
        frame = campus.frame("h1", tags=[vlan])
        assert campus.exchange("h1", frame) == {}
        campus.cleanup.callback(campus.rest.request, "DELETE", f"tenants/t{vlan}")
        endpoints = "".join(f"    - {{port: '{campus.port(port)}', vlan: {vlan}}}\n" for port in ("s1/h1", "s2/h2"))
        installation.run("trillctl", "apply", "-f", "-", "--url", campus.rest.url,
                         stdin=f"tenants:\n  t{vlan}:\n    endpoints:\n{endpoints}")
        campus.fence("h1", ["h2"], [vlan])
        frame = campus.frame("h1", tags=[vlan])
        assert campus.exchange("h1", frame, witnesses=["h2"], tags=[vlan]) == {"h2": [frame]}

    @staticmethod
    def assert_real_trill(campus, tmp_path):
        frame = campus.frame("h1")
        with campus.capture(tmp_path / "trunk.pcap"):
            assert campus.exchange("h1", frame) == {"h2": [frame], "h3": [frame]}
        token = frames.token(frame).hex(":")
        assert len(tshark(tmp_path / "trunk.pcap", where=f"trill && frame contains {token}")) == 1
        assert tshark(tmp_path / "trunk.pcap", where="mpls") == []

    def test_the_status_shows_the_version_of_the_packages(self, campus):
        assert campus.rest.get("status")["release"] == __version__

    @pytest.mark.parametrize("vlan, way", list(enumerate(WAYS, 10)))
    def test_what_pip_installed_makes_a_tenant_that_forwards(self, campus, venvs, vlan, way):
        self.make_tenant(campus, venvs[way], vlan)

    def test_with_neither_object_nor_compiler_attach_says_so(self, campus, venvs, interfaces, tmp_path):
        said = venvs["git without isolation or compiler"].run(
            "trill-wire", "--state", tmp_path / "state", "attach", "--url", campus.rest.url, interfaces[0], status=1)
        assert "has no compiled adapter" in said and "apt-get install clang libbpf-dev" in said
        assert not (tmp_path / "state").exists() and self.programs(interfaces) == [None, None]

    def test_dpkg_leaves_an_enabled_unit_completion_and_private_credentials(self, debian):
        assert debian.run("systemd-analyze", "verify", "--recursive-errors=no", "trill-wire.service") == ""
        assert debian.run("systemctl", "is-enabled", "trill-wire") == "enabled\n"
        assert debian.run("stat", "--format=%U %a", CREDENTIALS) == "root 600\n"
        assert debian.run("dpkg-query", "--show", "--showformat=${Conffiles}", "trill-wire").split()[0] == CONFIGURATION
        for command in ("trillctl", "trill-wire"):
            assert debian.run(command, "--version") == f"{command} {__version__}\n"
            for shell, file in [("bash", f"bash-completion/completions/{command}"),
                                ("zsh", f"zsh/vendor-completions/_{command}"),
                                ("fish", f"fish/vendor_completions.d/{command}.fish")]:
                assert debian.path(f"/usr/share/{file}").read_text() == debian.run(command, "completion", shell)

    def test_the_debian_packages_make_a_tenant_that_forwards_as_real_trill(self, campus, debian, unit, tmp_path):
        debian.run("sh", "-c", f"command -v clang || test -e {ROOT}/tools", status=1)
        self.make_tenant(campus, debian, 20)
        self.assert_real_trill(campus, tmp_path)

    def test_an_upgrade_replaces_the_programs_and_loses_no_frame(self, campus, debian, unit, interfaces, tmp_path):
        before = self.programs(interfaces)
        settings = [debian.path(name).read_text() for name in (CONFIGURATION, CREDENTIALS)]
        assert campus.ping("h1", "h2")
        with campus.stream("h1", "h2") as stream:
            stream.wait_flowing("h2")
            debian.run(*INSTALL_DEBS)
            assert self.programs(interfaces) == before
            # A later release has other sources.
            with debian.path("/usr/lib/python3/dist-packages/onos_trill/wire/bpf/adapter.c").open("a") as source:
                source.write("\n")
            unit.stop()
            unit.start()
            wait_for(lambda: not {None, *before} & set(self.programs(interfaces)), "new programs")
            stream.wait_flowing("h2")
        assert (stream["h2"].lost, stream["h2"].duplicates) == (0, 0)
        assert [debian.path(name).read_text() for name in (CONFIGURATION, CREDENTIALS)] == settings
        self.assert_real_trill(campus, tmp_path)

    def test_the_adapters_return_after_a_reboot_although_the_switch_comes_late_and_renumbers(
            self, campus, debian, unit, interfaces, tmp_path):
        unit.stop()
        debian.run("trill-wire", "detach", "--all", "--force")
        debian.run("rm", "-r", "/run/trill-wire")
        switch, trunk = campus.switches["s2"], campus.topology.port("s2/s1")
        switch.remove_port(trunk)
        wait_for(lambda: len(campus.rest.items(f"ports?device={switch.device}")) == 2, "the port to go")
        unit.start()
        unit.wait_logged(f"no port of the campus has the address of {trunk.interface}")
        switch.add_port(trunk, 8)
        self.wait_sending(campus, debian, interfaces)
        switch.stop()
        switch.remove_port(trunk)
        switch.add_port(trunk, 9)
        switch.start()
        unit.wait_logged(f"{trunk.interface}: attached as {switch.device}/9")
        self.wait_sending(campus, debian, interfaces)
        self.assert_real_trill(campus, tmp_path)

    def test_removal_returns_the_trunks_to_mpls_and_a_purge_leaves_no_file(self, campus, debian, unit, interfaces):
        unit.stop()
        debian.run("dpkg", "--remove", "trill-wire")
        assert self.programs(interfaces) == [None, None] and debian.path(CREDENTIALS).exists()
        campus.wait_converged(trunks=1)
        campus.wait_ready()
        frame = campus.frame("h1")
        assert campus.exchange("h1", frame) == {"h2": [frame], "h3": [frame]}
        debian.run("dpkg", "--purge", "trill-wire", "trillctl", "python3-onos-trill")
        assert debian.run("find", "/etc", "/usr/lib/python3/dist-packages", "-maxdepth", 4, "-name", "*trill*") == ""
