"""The bytes of a model file: a zip of one JSON document and the arrays that it lists.

Nothing in it names code to run. JSON has no arrays, tuples or NaN, so the document wraps each in
an object with one key, and arrays take their bytes from `arrays.bin` in the order of the text.
"""

import json
import math
import re
import zipfile
import zlib
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from raga_bench.cache import atomic_path
from raga_bench.errors import UserError

FORMAT_VERSION = 1
KIND = "raga-bench model"
DOCUMENT, ARRAYS = "model.json", "arrays.bin"
#: The most bytes that each member may unpack to.
LIMITS = {DOCUMENT: 64 << 20, ARRAYS: 2 << 30}
_DTYPE = re.compile(r"\|[biu]1|<[iuf][248]|<c(8|16)|<U[1-9]\d{0,3}")
_PICKLE_START = b"\x80"


class NotPlain(TypeError):
    """A value is not made of numbers, text, arrays and containers of those."""


def is_plain(value: Any) -> bool:
    try:
        _encoded(value, [])
    except NotPlain:
        return False
    return True


def write(path: Path, content: Mapping[str, Any]) -> None:
    """Write plain `content`. The same content gives the same bytes."""
    chunks: list[bytes] = []
    document = {"kind": KIND, "format": FORMAT_VERSION, "content": _encoded(content, chunks)}
    members = {DOCUMENT: json.dumps(document).encode(), ARRAYS: b"".join(chunks)}
    if any(len(data) > LIMITS[name] for name, data in members.items()):
        raise UserError(f"{path}: too many training items for a model file; set segments.limit")
    try:
        with atomic_path(path) as partial, zipfile.ZipFile(partial, "w") as archive:
            for name, data in members.items():
                archive.writestr(zipfile.ZipInfo(name), data, zipfile.ZIP_DEFLATED, 1)
    except OSError as error:
        raise UserError(f"cannot write {path}: {error.strerror}") from error


def read(path: Path) -> Any:
    """Return what `write` was given, or raise a `UserError` that says what the file is instead."""
    try:
        file = path.open("rb")
    except OSError as error:
        raise UserError(f"{path}: {error.strerror}") from error
    with file:
        start = file.read(2)
        if start != b"PK":
            pickled = "; pickles are never opened" if start.startswith(_PICKLE_START) else ""
            raise UserError(f"{path}: not a model file from `raga-bench train`{pickled}")
        try:
            with zipfile.ZipFile(file) as archive:
                return _content(archive)
        except UserError as error:
            raise UserError(f"{path}: {error}") from error
        except (
            *(zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, MemoryError),
            *(ValueError, TypeError, LookupError, AttributeError, OverflowError),
        ) as error:
            raise UserError(f"{path}: the model file is damaged or incomplete") from error


def is_model_file(path: Path) -> bool:
    """Tell whether a file is laid out as a model file, without reading its content."""
    try:
        with zipfile.ZipFile(path) as archive:
            return set(LIMITS) <= set(archive.namelist())
    except (OSError, zipfile.BadZipFile):
        return False


def _content(archive: zipfile.ZipFile) -> Any:
    document = json.loads(_member(archive, DOCUMENT)) if DOCUMENT in archive.namelist() else None
    if not isinstance(document, dict) or document.get("kind") != KIND:
        raise UserError("not a model file from `raga-bench train`")
    if document["format"] > FORMAT_VERSION:
        raise UserError(
            f"written by a newer raga-bench (format {document['format']}); upgrade to open it"
        )
    return _Decoder(_member(archive, ARRAYS)).decoded(document["content"])


def _member(archive: zipfile.ZipFile, name: str) -> bytes:
    member = archive.getinfo(name)
    if member.file_size > LIMITS[name]:
        raise UserError(f"its {name} is larger than the limit of {LIMITS[name] >> 20} MiB")
    # Other methods unpack a whole block at once, whatever size was declared.
    if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise zipfile.BadZipFile(name)
    with archive.open(member) as stream:
        return stream.read(member.file_size + 1)


def _encoded(value: Any, chunks: list[bytes]) -> Any:
    if type(value) is np.ndarray or isinstance(value, np.generic):
        array = np.asarray(value, dtype=value.dtype.newbyteorder("<"))
        if not _DTYPE.fullmatch(array.dtype.str):
            raise NotPlain(f"an array of {array.dtype}")
        chunks.append(array.tobytes())
        return {
            "array" if isinstance(value, np.ndarray) else "scalar": [array.dtype.str, *array.shape]
        }
    if isinstance(value, float) and not math.isfinite(value):
        return {"float": repr(value)}
    if value is None or type(value) in (bool, int, float, str):
        return value
    if type(value) is list:
        return [_encoded(item, chunks) for item in value]
    if type(value) is tuple:
        return {"tuple": _encoded(list(value), chunks)}
    if type(value) is dict:
        return {"dict": [_encoded(list(pair), chunks) for pair in value.items()]}
    raise NotPlain(type(value).__name__)


class _Decoder:
    """Each byte goes to one array only, so that memory is bounded by the file's limits."""

    def __init__(self, data: bytes) -> None:
        self._rest = memoryview(data)

    def decoded(self, node: Any) -> Any:
        if isinstance(node, list):
            return [self.decoded(item) for item in node]
        if not isinstance(node, dict):
            return node
        ((kind, body),) = node.items()
        if kind in ("array", "scalar"):
            array = self._array(*body)
            return array if kind == "array" else array[()]
        return {"float": float, "tuple": tuple, "dict": dict}[kind](self.decoded(body))

    def _array(self, dtype: str, *shape: int) -> np.ndarray:
        if not _DTYPE.fullmatch(dtype) or not all(type(n) is int and n >= 0 for n in shape):
            raise ValueError("not an array of numbers or text")
        size = math.prod(shape) * np.dtype(dtype).itemsize
        data, self._rest = self._rest[:size], self._rest[size:]
        return np.frombuffer(data, dtype).reshape(shape).copy()
