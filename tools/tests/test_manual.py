"""The manual names only pages, headings, tests, classes and keys that exist."""
import re

import pytest

from trill_lab.system import ROOT

README = ROOT / "README.md"
CONTRIBUTING = ROOT / "CONTRIBUTING.md"
PAGES = [README, CONTRIBUTING, ROOT / "CHANGELOG.md", *sorted((ROOT / "docs").glob("*.md"))]
each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.fixture(scope="module")
def known_tests():
    names = set()
    for file in ROOT.glob("*/src/test/**/*Test.java"):
        names |= {file.stem, *(f"{file.stem}.{method}" for method in re.findall(r"void (\w+)\(", file.read_text()))}
    for file in (ROOT / "tools/tests").glob("test_*.py"):
        functions = re.findall(r"def (test_\w+)", file.read_text())
        names |= {file.name, *functions, *(f"{file.name}::{function}" for function in functions)}
    return names


@each_page
def test_every_link_leads_somewhere(page):
    for path, anchor in re.findall(r"\]\(([^)#:]*)(?:#([^)]*))?\)", page.read_text()):
        target = page.parent / path if path else page
        assert target.exists(), path
        assert not anchor or anchor in anchors(target), f"{path}#{anchor}"


@each_page
def test_every_test_that_is_named_exists(page, known_tests):
    named = set(re.findall(r"`([A-Z]\w+Test(?:\.\w+)?|test_[\w.:]+)`", page.read_text()))
    assert named - known_tests == set()


def test_the_readme_lists_every_page():
    listed = {ROOT / path for path in re.findall(r"\]\(([\w/-]+\.md)", README.read_text())}
    assert listed == set(PAGES) - {README}


def test_the_guide_for_contributors_names_only_classes_and_paths_that_exist():
    text = CONTRIBUTING.read_text()
    classes = set(re.findall(r"`([A-Z]\w+)[`.]", text))
    assert "ProblemCode" in classes and classes - {file.stem for file in ROOT.glob("*/src/**/*.java")} == set()
    paths = re.findall(r"`(\w+/[\w/.-]+)`", text)
    assert paths and [path for path in paths if not (ROOT / path).exists()] == []


def test_every_configuration_key_is_described():
    folder = ROOT / "api/src/main/java/org/onosproject/trill/api/config"
    readers = [folder / f"{name}Reader.java" for name in ("Config", "Port", "Tenant", "Guard")]
    keys = {key for file in readers for key in re.findall(r'\.(?:get|require)\("(\w+)"\)', file.read_text())}
    described = set(re.findall(r"`(\w+)`", "".join((ROOT / "docs" / name).read_text()
                                                   for name in ("configuration.md", "tenants.md"))))
    assert "holdingTime" in keys and keys - described == set()
