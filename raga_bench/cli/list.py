"""`raga-bench list`."""

import argparse
from collections.abc import Sequence
from pathlib import Path

from raga_bench.errors import check_choice
from raga_bench.paths import bundled_dir
from raga_bench.reporting.tables import aligned

Rows = Sequence[Sequence[str]]


def main(argv: Sequence[str]) -> int:
    listings = {"experiments": _experiments, "datasets": _datasets, "papers": _papers}
    everything = listings | {"ragas": _ragas}
    parser = argparse.ArgumentParser(prog="raga-bench list", description="List what is built in.")
    parser.add_argument("kind", nargs="?", help=f"{', '.join(everything)} (default: all but ragas)")
    if kind := parser.parse_args(argv).kind:
        check_choice("list", kind, everything)
        print(aligned(everything[kind]()))
    else:
        print("\n\n".join(f"{name}:\n{aligned(rows())}" for name, rows in listings.items()))
    return 0


def _experiments() -> Rows:
    return _described(bundled_dir("conf") / "experiment")


def _papers() -> Rows:
    return _described(bundled_dir("experiments"))


def _described(folder: Path) -> Rows:
    """Return each YAML file's name and its first comment, which is quicker than parsing it."""
    rows = []
    for path in sorted(folder.glob("*.yaml")):
        lines = path.read_text(encoding="utf-8").splitlines()
        comments = (line[2:] for line in lines if line.startswith("# ") and "@package" not in line)
        rows.append((path.stem, next(comments, "")))
    return rows


def _datasets() -> Rows:
    from raga_bench.corpora.cards import summaries

    return list(summaries().items())


def _ragas() -> Rows:
    from raga_bench.music.catalogue import all_ragas
    from raga_bench.music.swaras import to_sargam

    return [
        ("raga", "tradition", "arohana", "avarohana"),
        *((r.name, r.tradition, to_sargam(r.arohana), to_sargam(r.avarohana)) for r in all_ragas()),
    ]
