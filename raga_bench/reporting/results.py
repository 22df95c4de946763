"""A job's folder: the record of a run, of which MLflow is a view."""

import json
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

import yaml

from raga_bench.cache import atomic_path
from raga_bench.errors import UserError

if TYPE_CHECKING:
    import pandas as pd

FORMAT_VERSION = 1
JOB_FILE = "job.json"
_TEXT_COLUMNS = ("recording", "true", "predicted", "group")
# Text that a spreadsheet would run, and text that already looks like such text escaped.
_FORMULA = re.compile(r"^(?='*\s*[=+\-@]|'*[\t\r])")
_ESCAPED_FORMULA = re.compile(r"^'(?='*\s*[=+\-@]|'*[\t\r])")


@dataclass(frozen=True)
class Result:
    """A job that has ended. `job` is its `job.json`, which is written last."""

    folder: Path
    job: Mapping[str, Any]

    @classmethod
    def read(cls, folder: Path) -> "Result":
        job = read_json(folder / JOB_FILE)
        if not isinstance(job, dict) or not isinstance(job.get("format"), int):
            raise UserError(f"{folder / JOB_FILE}: not the record of a raga-bench job")
        if job["format"] > FORMAT_VERSION:
            raise UserError(f"{folder}: written by a newer raga-bench (format {job['format']})")
        return cls(folder, job)

    @property
    def finished(self) -> bool:
        return self.job["status"] == "finished"

    @property
    def metrics(self) -> dict[str, Any]:
        return read_json(self.folder / "metrics.json") if self.finished else {}

    def predictions(self) -> "pd.DataFrame":
        return read_csv(self.folder / "predictions.csv")


def results_under(folder: Path) -> Iterator[Result]:
    """Yield the jobs in a folder at any depth, in the order of their numbers."""

    def in_number_order(path: Path) -> list[str]:
        return [part.zfill(9) if part.isdigit() else part for part in path.parent.parts]

    for path in sorted(folder.rglob(JOB_FILE), key=in_number_order):
        yield Result.read(path.parent)


def read_json(path: Path) -> Any:
    try:
        return json.loads(path.read_bytes())
    except OSError as error:
        raise UserError(f"{path}: {error.strerror}") from error
    except ValueError as error:
        raise UserError(f"{path}: not valid JSON ({error})") from error


def write_json(path: Path, content: object) -> None:
    write_text(path, json.dumps(content, indent=2, ensure_ascii=False) + "\n")


def write_text(path: Path, text: str) -> None:
    with atomic_path(path) as partial:
        partial.write_text(text, encoding="utf-8", errors="backslashreplace", newline="")


def write_config(path: Path, config: Mapping[str, Any]) -> None:
    """Save a resolved config so that OmegaConf reads the same values, `${` included."""

    def escaped(value: Any) -> Any:
        if isinstance(value, Mapping):
            return {key: escaped(item) for key, item in value.items()}
        if isinstance(value, list):
            return [escaped(item) for item in value]
        return without_interpolation(value) if isinstance(value, str) else value

    write_text(path, yaml.safe_dump(escaped(config), sort_keys=False, allow_unicode=True))


def without_interpolation(text: str) -> str:
    """Escape text for OmegaConf."""
    return re.sub(r"(\\*)\$\{", r"\1\1\\${", text)


def write_csv(path: Path, table: "pd.DataFrame") -> None:
    write_text(path, csv_text(table))


def csv_text(table: "pd.DataFrame") -> str:
    """Return a table as CSV, with `'` before any text that a spreadsheet would run."""
    safe = _with_text(table, lambda text: _FORMULA.sub("'", text))
    return safe.to_csv(index=False, lineterminator="\r\n")


def read_csv(path: Path) -> "pd.DataFrame":
    """Read what `write_csv` wrote. A raga named `NA` or `007` stays text."""
    import pandas as pd

    try:
        table = pd.read_csv(
            path, dtype=dict.fromkeys(_TEXT_COLUMNS, str), keep_default_na=False, na_values=[""]
        )
    except OSError as error:
        raise UserError(f"{path}: {error.strerror}") from error
    except ValueError as error:
        raise UserError(f"{path}: not a table of results ({error})") from error
    return _with_text(table, lambda text: _ESCAPED_FORMULA.sub("", text))


def _with_text(table: "pd.DataFrame", change: Any) -> "pd.DataFrame":
    def changed(value: object) -> object:
        return change(value) if isinstance(value, str) else value

    table = table.rename(columns=changed)
    for name in table.select_dtypes(exclude=["number", "bool"]):
        table[name] = table[name].map(changed)
    return table
