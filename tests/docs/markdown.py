"""The manual's pages, and the blocks, links and headings in them."""

import re
from collections import Counter
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).resolve().parents[2]
README = ROOT / "README.md"
GUIDES = sorted((ROOT / "docs/guides").glob("*.md"))
PAGES = [README, *sorted((ROOT / "docs").rglob("*.md"))]
_FENCED = re.compile(r"^( *)(```|~~~)(\w*)[^\n]*\n(.*?)^ *\2", re.MULTILINE | re.DOTALL)


class Block(NamedTuple):
    language: str
    code: str
    introduction: str  # the text since the block before


def name_of(page):
    return page.relative_to(ROOT).as_posix()


def blocks(text):
    found, end = [], 0
    for match in _FENCED.finditer(text):
        indent, _, language, code = match.groups()
        found.append(Block(language, re.sub(f"(?m)^{indent}", "", code), text[end : match.start()]))
        end = match.end()
    return found


def prose(text):
    return _FENCED.sub("", text)


def inline_code(text):
    return [" ".join(code.split()) for code in re.findall(r"`([^`]+)`", prose(text))]


def relative_links(text):
    """The targets of links and images, in Markdown or HTML."""
    text = re.sub(r"`[^`\n]+`", "", prose(text))
    patterns = (r"\]\(([^)\s]+)", r'(?:src|href)="([^"]+)"', r"(?m)^\[[^\]]+\]: +(\S+)")
    targets = [target for pattern in patterns for target in re.findall(pattern, text)]
    return [target for target in targets if not re.match(r"\w+:", target)]


def anchors(text):
    """As GitHub makes them from the headings."""
    found, seen = set(), Counter()
    for heading in re.findall(r"(?m)^#+ (.*)", prose(text)):
        anchor = re.sub(r"[^\w\- ]", "", heading.strip().lower()).replace(" ", "-")
        found.add(f"{anchor}-{seen[anchor]}" if seen[anchor] else anchor)
        seen[anchor] += 1
    return found
