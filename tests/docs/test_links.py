"""Whatever points into the manual, or out of it into the project, finds its target."""

import re

import pytest
from docs.markdown import PAGES, README, ROOT, anchors, name_of, relative_links

SOURCES = ("src", "ros2_ws/src", "config", "urdf", "launch", "docker", "scripts", "benchmarks")
TEXT_SUFFIXES = {".py", ".js", ".html", ".j2", ".yaml", ".xml", ".urdf", ".toml", ".txt", ""}


def resolves(link, folder, page=None):
    name, _, anchor = link.partition("#")
    target = folder / name if name else page
    if not target.exists():
        return False
    return not anchor or (target.suffix == ".md" and anchor in anchors(target.read_text()))


def linked_from(page):
    return {(page.parent / link.partition("#")[0]).resolve() for link in relative_links(page.read_text())}


@pytest.mark.parametrize("page", PAGES, ids=name_of)
def test_every_link_anchor_and_image_resolves(page):
    assert [link for link in relative_links(page.read_text()) if not resolves(link, page.parent, page)] == []


def test_the_readme_links_to_every_page():
    assert sorted(map(name_of, set(PAGES) - linked_from(README) - {README})) == []


def test_every_image_is_shown():
    shown = set().union(*map(linked_from, PAGES))
    assert sorted(map(name_of, set((ROOT / "docs/images").iterdir()) - shown)) == []


def test_every_page_that_a_source_file_names_exists():
    files = [*ROOT.glob("*"), *(path for folder in SOURCES for path in (ROOT / folder).rglob("*"))]
    named = {
        (name_of(path), link)
        for path in files
        if path.is_file() and path.suffix in TEXT_SUFFIXES
        for link in re.findall(r"(?<![\w/])docs/[\w/-]+\.md(?:#[\w-]+)?", path.read_text(errors="replace"))
    }
    assert named
    assert sorted(each for each in named if not resolves(each[1], ROOT)) == []


def test_a_missing_file_or_heading_is_noticed(tmp_path):
    page = tmp_path / "page.md"
    page.write_text(
        "# `myoexo robot`, again\n## Limits\n## Limits\n```sh\n# A comment\n```\n"
        "[a](#myoexo-robot-again) [b](page.md#limits-1) [c](https://example.org/x) `[d](code.md)`\n"
        '[e](#a-comment) [f](#limits-2) ![g](gone.png) <img src="gone.gif">\n'
    )
    broken = [link for link in relative_links(page.read_text()) if not resolves(link, tmp_path, page)]
    assert broken == ["#a-comment", "#limits-2", "gone.png", "gone.gif"]
