"""Digests of values, files and code, for cache keys and for telling datasets apart."""

import functools
import hashlib
import importlib.metadata
import re
import sys
import sysconfig
from collections.abc import Iterator, Mapping
from dataclasses import fields, is_dataclass
from pathlib import Path
from typing import Any

import numpy as np

from raga_bench.paths import PACKAGE_DIR

_NUMERIC_LIBRARIES = ("numpy", "scipy", "librosa")
_IMPORT = re.compile(r"(?:from +(\.*)([\w.]*) +)?import +(\([^)]*\)|(?:\\\n|.)*)")


def digest(*parts: object) -> str:
    """Return a digest of plain values, arrays, dataclasses and containers of those."""
    return hashlib.sha256(repr(_canonical(parts)).encode()).hexdigest()[:32]


def file_digest(path: Path) -> str:
    """Return the SHA-256 of a file's content."""
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def code_digest(component: Any) -> str:
    """Return a digest of the code behind a function, class or instance.

    It covers the defining module, the modules of this package and of the user's own that it
    imports at any depth, and the versions of the numeric libraries.
    """
    return _module_digest(component.__module__)


def component_digest(component: Any) -> str:
    """Return a digest of a function or configured object: its name, parameters and code."""
    return digest(_canonical(component), code_digest(component))


def _canonical(value: Any) -> object:
    if value is None or isinstance(value, str | bytes | bool | int | float | Path):
        return value
    if isinstance(value, np.ndarray | np.generic):
        return value.dtype.str, value.shape, hashlib.sha256(value.tobytes()).hexdigest()
    if isinstance(value, Mapping):
        return sorted((repr(key), _canonical(item)) for key, item in value.items())
    if isinstance(value, set | frozenset):
        return sorted(repr(_canonical(item)) for item in value)
    if isinstance(value, list | tuple):
        return [_canonical(item) for item in value]
    if isinstance(value, functools.partial):
        return _canonical((value.func, value.args, value.keywords))
    if hasattr(value, "__qualname__"):
        return value.__qualname__, code_digest(value)
    if is_dataclass(value):
        state = {field.name: getattr(value, field.name) for field in fields(value)}
    else:
        state = getattr(value, "__dict__", {"repr": repr(value)})
    return type(value).__qualname__, code_digest(type(value)), _canonical(state)


@functools.cache
def _module_digest(name: str) -> str:
    sources: dict[Path, bytes] = {}
    file = getattr(sys.modules.get(name), "__file__", None)
    pending = (
        [Path(file).resolve()] if file and file.endswith(".py") and Path(file).is_file() else []
    )
    while pending:
        path = pending.pop()
        if path not in sources:
            sources[path], imported = _read_module(path)
            pending.extend(imported)
    return digest(sorted(sources.values()), _library_versions())


@functools.cache
def _library_versions() -> list[str]:
    return [importlib.metadata.version(library) for library in _NUMERIC_LIBRARIES]


@functools.cache
def _library_folders() -> set[Path]:
    return {Path(sysconfig.get_path(kind)).resolve() for kind in ("purelib", "stdlib")}


@functools.cache
def _read_module(path: Path) -> tuple[bytes, list[Path]]:
    """Return a module's digest and the files it imports, late imports included."""
    source = path.read_bytes()
    top = path.parent
    while (top / "__init__.py").is_file():
        top = top.parent
    # Third-party and standard modules sit beside an installed package; they are not followed.
    libraries = _library_folders()
    own_package = path.relative_to(top).parts[0]
    imported = []
    for level, parts in _imports(source):
        if level == 0 and parts[0] == "raga_bench":
            base = PACKAGE_DIR.parent
        elif top in libraries and own_package != "raga_bench":
            continue
        elif level:
            base = path.parents[level - 1]
        elif top in libraries:
            continue
        else:
            base = top
        target = base.joinpath(*parts)
        imported += [target.parent / f"{target.name}.py", target / "__init__.py"]
    return hashlib.sha256(source).digest(), [file for file in imported if file.is_file()]


def _imports(source: bytes) -> Iterator[tuple[int, list[str]]]:
    """Yield each import's level and dotted name; parsing every module would take a second.

    Prose that reads like an import does no harm: it names no file, or one too many.
    """
    for dots, package, names in _IMPORT.findall(source.decode(errors="replace")):
        parts = package.split(".") if package else []
        if parts:
            yield len(dots), parts
        for name in re.findall(r"\w[\w.]*", names):
            yield len(dots), [*parts, *name.split(".")]
