"""An on-disk cache of arrays, keyed by content, parameters and code."""

import functools
import logging
import time
import uuid
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np

from raga_bench.fingerprint import digest, file_digest
from raga_bench.paths import cache_dir

Arrays = Mapping[str, np.ndarray]

log = logging.getLogger(__name__)
FORMAT_VERSION = 1
# A file this young could change again within one tick of a coarse file system clock.
_SETTLED_NS = 2_000_000_000
_SMALL_BYTES, _MOST_IN_MEMORY = 16_000, 4_000
_in_memory: dict[tuple[Path, str, str], Arrays] = {}


def cached(kind: str, key: str, compute: Callable[[], Arrays]) -> Arrays:
    """Return the arrays stored under `key`, computing them if they are absent or damaged."""
    path = cache_dir() / f"v{FORMAT_VERSION}" / kind / f"{key}.npz"
    try:
        with path.open("rb") as file, np.load(file, allow_pickle=False) as stored:
            return dict(stored)
    except Exception:  # damage can surface as almost any error of zipfile's or NumPy's
        pass
    arrays: Mapping[str, Any] = compute()
    try:
        with atomic_path(path) as partial, partial.open("wb") as out:
            np.savez(out, **arrays)
    except OSError as error:
        _warn_once(f"cannot write to the cache in {cache_dir()}: {error.strerror}")
    return arrays


def remembered(kind: str, key: str, compute: Callable[[], Arrays]) -> Arrays:
    """Return `cached` arrays, and keep small ones in memory for the next job of a sweep."""
    place = cache_dir(), kind, key
    if (arrays := _in_memory.get(place)) is None:
        arrays = cached(kind, key, compute)
        if sum(array.nbytes + 128 for array in arrays.values()) > _SMALL_BYTES:
            return arrays
        if len(_in_memory) >= _MOST_IN_MEMORY:
            _in_memory.clear()
        _in_memory[place] = arrays
    return {name: array.copy() for name, array in arrays.items()}


def content_digest(path: Path) -> str:
    """Return a file's SHA-256, reading it only when its size, times or identity have changed."""
    status = path.stat()
    if time.time_ns() - status.st_ctime_ns < _SETTLED_NS:
        return file_digest(path)
    identity = status.st_ino, status.st_size, status.st_mtime_ns, status.st_ctime_ns
    return _settled_digest(path.absolute(), identity)


@functools.lru_cache(maxsize=100_000)
def _settled_digest(path: Path, identity: tuple[int, ...]) -> str:
    key = digest(str(path), *identity)
    return str(cached("digests", key, lambda: {"sha256": np.array(file_digest(path))})["sha256"])


@contextmanager
def atomic_path(path: Path) -> Iterator[Path]:
    """Yield a temporary path that replaces `path` once the block has finished without error."""
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(f".{uuid.uuid4().hex}{path.suffix}")
    try:
        yield partial
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)


@functools.cache
def _warn_once(message: str) -> None:
    log.warning("%s", message)
