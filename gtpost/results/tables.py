"""Tables as CSV and xlsx, in which a user's text is never taken for a formula."""

import csv
import math
import re
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

from gtpost.core import phrases
from gtpost.core.verdicts import Check
from gtpost.language import retold
from gtpost.results.assessment import Assessment

_COLUMNS = (
    "id",
    "zone",
    "clause",
    "value",
    "required",
    "status",
    "node",
    "instance",
    "r",
    "z",
    "temperature",
    "mode",
)


def write_tables(assessment: Assessment, folder: Path) -> None:
    tables = {"checks": _rows(assessment.checks), "hot_spots": _rows(assessment.hot_spots)}
    keys = ("id", "subject", "withholds", "accepted")
    tables["doubts"] = [
        [*keys, "text"],
        *([*(getattr(each, key) for key in keys), retold(each.text)] for each in assessment.doubts),
    ]
    folder.mkdir()
    for name, rows in tables.items():
        # With the mark, Excel reads Cyrillic names rightly.
        write_csv(rows, folder / f"{name}.csv", "utf-8-sig")
    _write_workbook(tables, folder / "tables.xlsx")


def _rows(checks: Iterable[Check]) -> list[list[Any]]:
    rows: list[list[Any]] = [[*_COLUMNS, "name", "missing", "stress_error"]]
    for check in checks:
        rows.append(
            [
                *(getattr(check, key) for key in _COLUMNS),
                phrases.name_of(check.id),
                "; ".join(map(retold, check.missing)),
                check.stress_error,
            ]
        )
    return rows


def write_csv(rows: Iterable[Sequence[Any]], path: Path, encoding: str = "utf-8") -> None:
    def cell(value: Any) -> Any:
        opens_a_formula = isinstance(value, str) and re.match(r"\s*[-=+@]|[\t\r]", value)
        return f"'{value}" if opens_a_formula else value

    with path.open("w", encoding=encoding, errors="replace", newline="") as file:
        csv.writer(file).writerows(map(cell, row) for row in rows)


def _write_workbook(tables: Mapping[str, list[list[Any]]], path: Path) -> None:
    import openpyxl
    from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE

    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in tables.items():
        sheet = book.create_sheet(name)
        sheet.freeze_panes = "A2"
        for number, row in enumerate(rows, 1):
            for column, value in enumerate(row, 1):
                is_text = isinstance(value, str) or value == math.inf
                cell = sheet.cell(
                    number, column, ILLEGAL_CHARACTERS_RE.sub("?", str(value)) if is_text else value
                )
                cell.data_type = "s" if is_text else cell.data_type
                sheet.column_dimensions[cell.column_letter].width = (
                    20 if column in (1, 2, 13) else 12
                )
    book.save(path)
