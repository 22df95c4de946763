"""Where data, the cache and the files that ship with the package live."""

import os
from collections.abc import Callable
from pathlib import Path

import platformdirs

PACKAGE_DIR = Path(__file__).resolve().parent


def data_dir() -> Path:
    """Return the folder that holds one subfolder per corpus."""
    return _from_environment("RAGA_BENCH_DATA", platformdirs.user_data_dir)


def cache_dir() -> Path:
    """Return the folder for results that can be computed again."""
    return _from_environment("RAGA_BENCH_CACHE", platformdirs.user_cache_dir)


def bundled_dir(name: str) -> Path:
    """Return `conf`, `datasets` or `experiments`: in a wheel's package, or beside a checkout's."""
    in_wheel = PACKAGE_DIR / "_bundled" / name
    return in_wheel if in_wheel.is_dir() else PACKAGE_DIR.parent / name


def _from_environment(variable: str, default: Callable[[str], str]) -> Path:
    return Path(os.environ.get(variable) or default("raga-bench")).expanduser().absolute()
