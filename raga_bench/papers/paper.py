"""The content of `experiments/NAME.yaml`. Each `run` is a line of overrides."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import yaml

from raga_bench.errors import UserError, check_choice
from raga_bench.paths import bundled_dir

FORMAT_VERSION = 1


@dataclass(frozen=True)
class Cell:
    row: str
    column: str
    run: str
    metric: str
    published: float | None


@dataclass(frozen=True, kw_only=True)
class PublishedTable:
    """A table of percentages; a cell's run is the table's, its row's and its column's.

    Attributes
    ----------
    rows, columns : mapping of label to overrides
        `metric=NAME` among them picks another metric than the table's.
    errors : bool
        The figures are 100 minus the metric.
    datasets, original
        In place of the paper's.
    """

    id: str
    title: str
    rows: Mapping[str, str]
    published: Sequence[Sequence[float | None]]
    columns: Mapping[str, str] = field(default_factory=lambda: {"": ""})
    run: str = ""
    metric: str = "accuracy"
    errors: bool = False
    datasets: Sequence[str] | None = None
    original: str | None = None
    tolerance: float | None = None
    note: str = ""

    def cells(self) -> Iterator[Cell]:
        for (row, of_row), figures in zip(self.rows.items(), self.published, strict=True):
            for (column, of_column), figure in zip(self.columns.items(), figures, strict=True):
                words = f"metric={self.metric} {self.run} {of_row} {of_column}".split()
                metric = [word for word in words if word.startswith("metric=")][-1]
                run = " ".join(word for word in words if not word.startswith("metric="))
                yield Cell(str(row), str(column), run, metric.removeprefix("metric="), figure)


@dataclass(frozen=True, kw_only=True)
class Claim:
    """`better` beats each of `worse`; or, within `better`, a high `rises_with` beats a low one.

    With `shared_scale`, only ragas that share their scale with another in the dataset count.
    """

    claim: str
    better: str
    worse: Mapping[str, str] = field(default_factory=dict)
    rises_with: str | None = None
    run: str = ""
    shared_scale: bool = False
    datasets: Sequence[str] | None = None


@dataclass(frozen=True, kw_only=True)
class Exhibit:
    """A `file` that a run writes, or a plot that the function `draw` makes from its config."""

    id: str
    title: str
    run: str = ""
    file: str | None = None
    draw: str | None = None
    published: Sequence[Sequence[Any]] = ()
    datasets: Sequence[str] | None = None
    note: str = ""


@dataclass(frozen=True, kw_only=True)
class Audit:
    """One method under its paper's protocol, with recordings apart, and with groups apart."""

    name: str
    protocol: str
    run: str = ""
    groups: str = "evaluation=grouped evaluation.n_folds=10"


@dataclass(frozen=True, kw_only=True)
class Paper:
    """A paper.

    Attributes
    ----------
    run, leak : str
        The overrides of all its runs; the audit's stricter splits go without `leak`.
    original : str or None
        The built-in dataset that is its data.
    """

    name: str
    title: str
    citation: str
    data: str
    protocol: str
    run: str
    datasets: Sequence[str]
    leak: str = ""
    original: str | None = None
    tolerance: float = 3.0
    tables: Sequence[PublishedTable] = ()
    claims: Sequence[Claim] = ()
    exhibits: Sequence[Exhibit] = ()
    audits: Sequence[Audit] = ()
    not_run: Sequence[str] = ()

    @property
    def as_published(self) -> str:
        return f"{self.run} {self.leak}"


def paper_names() -> list[str]:
    return sorted(path.stem for path in bundled_dir("experiments").glob("*.yaml"))


def read_paper(name: str) -> Paper:
    """Read a built-in paper by its name, or a paper file by its path."""
    path = Path(name)
    if path.suffix not in (".yaml", ".yml"):
        check_choice("paper", name, paper_names())
        path = bundled_dir("experiments") / f"{name}.yaml"
    kinds = {"tables": PublishedTable, "claims": Claim, "exhibits": Exhibit, "audits": Audit}
    try:
        content = yaml.safe_load(path.read_bytes())
        if not isinstance(content, dict) or content.pop("format", None) != FORMAT_VERSION:
            raise ValueError(f"it must have `format: {FORMAT_VERSION}`")
        for key, kind in kinds.items():
            content[key] = [kind(**entry) for entry in content.get(key, ())]
        paper = Paper(name=path.stem, **content)
        for table in paper.tables:
            if [len(row) for row in table.published] != [len(table.columns)] * len(table.rows):
                raise ValueError(f"table {table.id} needs a published figure or null per cell")
    except (yaml.YAMLError, TypeError, ValueError) as error:
        raise UserError(f"{path}: not a paper file: {' '.join(str(error).split())}") from error
    return paper
