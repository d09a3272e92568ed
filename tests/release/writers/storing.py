"""What the writers share: the check that the release is what runs, and JSON with one entry a line."""

import json
import subprocess
from pathlib import Path

import myoexo

RELEASE = "609b948"
WIDTH = 150


def release_checkout():
    checkout = Path(myoexo.__file__).parents[2]

    def git(*words):
        return subprocess.check_output(["git", "-C", checkout, *words], text=True)

    if not git("rev-parse", "HEAD").startswith(RELEASE) or git("status", "--porcelain", "-uno"):
        raise SystemExit(f"myoexo comes from {checkout}, which is not a clean checkout of {RELEASE}")
    return checkout


def write_json(path, value):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(_text(value, "") + "\n", encoding="utf-8")


def _text(value, indent):
    line = json.dumps(value, ensure_ascii=False)
    if not isinstance(value, dict) or (indent and len(line) <= WIDTH):
        return line
    entries = [f"{indent} {json.dumps(key)}: {_text(item, indent + ' ')}" for key, item in value.items()]
    return "{\n" + ",\n".join(entries) + f"\n{indent}}}"
