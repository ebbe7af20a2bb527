"""BUCK, evaluated as Buck would, with its commands run on only the sources that it declares."""
import os
import shutil
import subprocess
from fnmatch import fnmatch
from pathlib import Path
from xml.etree import ElementTree

import pytest

from trill_lab import karaf
from trill_lab.system import ROOT


def glob(include, exclude=(), include_dotfiles=False):
    def matches(path, patterns):
        return any(fnmatch(path, pattern) for pattern in patterns)

    found = []
    for folder, subfolders, names in os.walk(ROOT):
        subfolders[:] = [name for name in subfolders if name not in (".git", ".lab")]
        found += [str(Path(folder, name).relative_to(ROOT)) for name in names]
    return [path for path in found if matches(path, include) and not matches(path, exclude)
            and (include_dotfiles or "/." not in f"/{path}")]


@pytest.fixture(scope="module")
def rules():
    declared = {}

    def genrule(*, name, srcs, cmd, out, visibility=()):
        declared[name] = {"srcs": srcs, "cmd": cmd, "out": out}

    exec((ROOT / "BUCK").read_text(), {"__builtins__": {}, "glob": glob, "genrule": genrule})
    return declared


def test_every_module_is_among_the_sources_and_no_build_output(rules):
    modules = [element.text for element in ElementTree.parse(ROOT / "pom.xml").findall(".//{*}module")]
    assert "web" in modules and rules
    for rule in rules.values():
        assert {"pom.xml", ".mvn/jvm.config", *(f"{module}/pom.xml" for module in modules)} <= set(rule["srcs"])
        assert not [path for path in rule["srcs"] if "/target/" in path]


def test_the_test_target_names_a_profile_that_exists(rules):
    profiles = [element.text for element in ElementTree.parse(ROOT / "pom.xml").findall(".//{*}profile/{*}id")]
    assert any(f" -P{profile} verify " in rules["unit-tests"]["cmd"] for profile in profiles)


@pytest.mark.slow
@pytest.mark.skipif(not karaf.OAR.exists(), reason="Maven runs offline here, so it must have built the project once")
@pytest.mark.long
def test_the_oar_target_builds_the_application(rules, tmp_path):
    rule = rules["onos-trill-oar"]
    for source in rule["srcs"]:
        (tmp_path / "src" / source).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(ROOT / source, tmp_path / "src" / source)
    out = tmp_path / rule["out"]
    subprocess.run(["bash", "-c", rule["cmd"].replace("mvn ", "mvn -o -q ")], check=True,
                   env={**os.environ, "SRCDIR": str(tmp_path / "src"), "OUT": str(out)})
    shutil.unpack_archive(out, tmp_path / "oar", "zip")
    assert ElementTree.parse(tmp_path / "oar/app.xml").getroot().get("name") == karaf.APPLICATION
