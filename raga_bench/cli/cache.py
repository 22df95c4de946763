"""`raga-bench cache`: show or clear what can be computed again."""

import argparse
import re
from collections import defaultdict
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from raga_bench.errors import check_choice
from raga_bench.paths import cache_dir
from raga_bench.reporting.tables import aligned

# The folder may be shared with other things, so only files named as the cache names them count.
_ENTRY = re.compile(r"(\.|[a-z]+-)?[0-9a-f]{32}")


def main(argv: Sequence[str]) -> int:
    parser = argparse.ArgumentParser(
        prog="raga-bench cache", description="Show or clear the cache in RAGA_BENCH_CACHE."
    )
    parser.add_argument("action", nargs="?", choices=("info", "clear"), default="info")
    parser.add_argument("kinds", metavar="KIND", nargs="*", help="such as features (default: all)")
    args = parser.parse_args(argv)
    entries = _entries()
    for kind in args.kinds:
        check_choice("kind", kind, sorted({*entries, "digests", "features", "pitch", "tonics"}))
    chosen = {kind: entries[kind] for kind in args.kinds or sorted(entries)}
    chosen["total"] = {path: size for own in chosen.values() for path, size in own.items()}
    rows = [(kind, str(len(own)), f"{sum(own.values()) / 1e6:.1f}") for kind, own in chosen.items()]
    if args.action == "clear":
        for path in chosen["total"]:
            path.unlink(missing_ok=True)
    print(f"{'cleared from ' if args.action == 'clear' else ''}{cache_dir()}")
    print(aligned([("kind", "entries", "MB"), *rows], right=(1, 2)))
    return 0


def _entries() -> dict[str, dict[Path, int]]:
    entries: dict[str, dict[Path, int]] = defaultdict(dict)
    for path in cache_dir().glob("v[0-9]*/*/*"):
        if _ENTRY.fullmatch(path.stem):
            with suppress(FileNotFoundError):  # a running job may have just renamed it
                entries[path.parent.name][path] = path.stat().st_size
    return entries
