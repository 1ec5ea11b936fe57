"""Tables as CSV, Markdown and LaTeX, in which names and messages stay text."""

from __future__ import annotations

import json
import os
import re
from pathlib import Path
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    import pandas as pd

_FORMULA = re.compile(r"\s*[=+\-@＝＋－＠]")


def write_file(path: str | Path, content: str | bytes) -> None:
    """Replace the file in one step, so that a reader never sees half of it."""
    path = Path(path)
    data = content.encode(errors="backslashreplace") if isinstance(content, str) else content
    draft = path.with_name(f".{path.name}.{os.getpid()}.tmp")
    try:
        draft.write_bytes(data)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def printable(text: str) -> str:
    """`text` with its invisible characters, but for newlines, spelt out."""
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() or c == "\n" else ascii(c)[1:-1] for c in text)


def write_csv(frame: pd.DataFrame, path: str | Path) -> None:
    """Write a CSV file. Text that a spreadsheet would run as a formula gets a leading quote."""
    safe = frame.copy()
    for position, dtype in enumerate(frame.dtypes):
        if dtype.kind not in "iufb":
            cells = frame.iloc[:, position].astype(object)
            safe.isetitem(position, cells.map(_csv_cell, na_action="ignore"))
    safe.columns = [_csv_cell(name) for name in frame.columns]
    write_file(path, safe.to_csv(index=False, lineterminator="\n"))


def _csv_cell(value: Any) -> Any:
    if isinstance(value, dict | list | tuple):
        value = json.dumps(value, ensure_ascii=False, default=str)
    if not isinstance(value, str):
        return value
    return f"'{printable(value)}" if _FORMULA.match(value) else printable(value)
