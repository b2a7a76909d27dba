"""Writes the TOML of a case or a material. The standard library only reads it."""

import json
from pathlib import Path
from typing import Any

Table = dict[str, Any]


def _value(value: object) -> str:
    if isinstance(value, dict):
        return "{ " + ", ".join(_entry(*item) for item in value.items()) + " }"
    if isinstance(value, list):
        return "[" + ", ".join(map(_value, value)) + "]"
    return json.dumps(value, ensure_ascii=False)


def _key(key: str) -> str:
    return key if key.isascii() and key.isidentifier() else json.dumps(key)


def _entry(key: str, value: object) -> str:
    return f"{_key(key)} = {_value(value)}"


def _lines(table: Table, path: tuple[str, ...]) -> list[str]:
    tables = {key: each for key, each in table.items() if isinstance(each, dict) and len(path) < 2}
    lines = [_entry(key, value) for key, value in table.items() if key not in tables]
    if path and (lines or not tables):
        lines = ["", f"[{'.'.join(map(_key, path))}]", *lines]
    return lines + [line for key, each in tables.items() for line in _lines(each, (*path, key))]


def write(path: Path, table: Table) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text("\n".join(_lines(table, ())) + "\n", encoding="utf-8")
