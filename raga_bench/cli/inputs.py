"""FILE arguments, which may be audio, pitch tracks or folders, for the commands that take them."""

import argparse
import os
import sys
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

from raga_bench.audio.decode import AUDIO_SUFFIXES
from raga_bench.audio.trackers.configs import DEFAULT_TRACKER, load_tracker, tracker_names
from raga_bench.corpora.recording import PitchFile
from raga_bench.errors import Unusable, UserError, check_choice, check_number
from raga_bench.melody.pitch_files import PITCH_SUFFIXES, read_pitch_track
from raga_bench.melody.track import PitchTrack
from raga_bench.progress import parallel_map, usable_cores
from raga_bench.text import to_utf8

R = TypeVar("R")

_MAX_WORKERS = 4  # each may hold hours of frames
_NOT_MELODIES = ("manifest", "readme", "license", "licence")


@dataclass(frozen=True)
class Input:
    """One file's melody. `name` is its path as the user wrote it; `audio` is None for a track."""

    name: str
    track: PitchTrack
    audio: Path | None


def add_input_arguments(parser: argparse.ArgumentParser, *, many: bool = True) -> None:
    """Add `--hop`, `--tracker`, and either `files` or a single `file`."""
    if many:
        parser.add_argument(
            "files", metavar="FILE", nargs="+", help="audio, a pitch track, or a folder of them"
        )
    else:
        parser.add_argument("file", metavar="FILE", help="audio or a pitch track")
    parser.add_argument(
        "--hop",
        metavar="SECONDS",
        type=float,
        help="time between the lines of a pitch track that has no column of times",
    )
    parser.add_argument(
        "--tracker",
        metavar="NAME",
        default=DEFAULT_TRACKER,
        help=f"pitch tracker for audio: {', '.join(tracker_names())} (default: %(default)s)",
    )


def read_input(name: str, *, hop_s: float | None = None, tracker: str = DEFAULT_TRACKER) -> Input:
    """Read a pitch track, or track a recording, through the cache that runs use."""
    _check_options(hop_s, tracker)
    path = Path(name)
    if not os.path.isfile(name):  # noqa: PTH113 (Path.is_file raises on a name that is too long)
        cause = "is not a file" if os.path.exists(name) else "no such file"  # noqa: PTH110
        raise Unusable(f"{name}: {cause}")
    if _is_audio(path):
        return Input(name, PitchFile(path, load_tracker(tracker)).load(), path)
    options = {} if hop_s is None else {"hop_s": hop_s}
    try:
        return Input(name, PitchFile(path, read_pitch_track, options).load(), None)
    except Unusable as error:
        raise Unusable(str(error).replace("the hop (hop_s)", "the hop with --hop")) from error


def for_each_input(
    args: argparse.Namespace, work: Callable[[Input], R]
) -> tuple[list[tuple[str, R]], int]:
    """Apply `work` to each of `args.files`, with the files of a folder in place of the folder.

    A file that cannot be used is named on stderr, and the rest go on.

    Returns
    -------
    results : list of (name, result), in the order given
    status : int
        The command's exit status: 1 if any file failed, else 0.
    """
    _check_options(args.hop, args.tracker)
    names, failures = _expand(args.files)

    def attempt(name: str) -> tuple[str, R] | Unusable:
        try:
            return name, work(read_input(name, hop_s=args.hop, tracker=args.tracker))
        except Unusable as error:
            is_named = str(error).startswith((name, str(Path(name))))
            return error if is_named else Unusable(f"{name}: {error}")
        except OSError as error:
            return Unusable(f"{name}: {error.strerror}")

    outcomes = parallel_map(attempt, names, "files", min(usable_cores(), _MAX_WORKERS))
    failures += [outcome for outcome in outcomes if isinstance(outcome, Unusable)]
    for failure in failures:
        print(f"error: {failure}", file=sys.stderr)
    results = [outcome for outcome in outcomes if not isinstance(outcome, Unusable)]
    return results, int(bool(failures))


def printable(name: str) -> str:
    """Return a file name that stdout can encode and that stays on its line."""
    shown = "".join(ascii(char)[1:-1] if char < " " or char == "\x7f" else char for char in name)
    encoding = sys.stdout.encoding or "utf-8"
    return shown.encode(encoding, "backslashreplace").decode(encoding)


def _check_options(hop_s: float | None, tracker: str) -> None:
    if hop_s is not None:
        check_number("--hop", hop_s, above=0, most=1)
    check_choice("tracker", tracker, tracker_names())


def _is_audio(path: Path) -> bool:
    """Go by a known suffix, and otherwise take text for a pitch track."""
    suffix = path.suffix.lower()
    if suffix in AUDIO_SUFFIXES or suffix in PITCH_SUFFIXES:
        return suffix in AUDIO_SUFFIXES
    with path.open("rb") as file:
        try:
            to_utf8(file.read(1024), path)
        except UserError:
            return True
    return False


def _expand(arguments: Iterable[str]) -> tuple[list[str], list[Unusable]]:
    names: list[str] = []
    failures: list[Unusable] = []

    def unreadable(error: OSError) -> None:
        failures.append(Unusable(f"{error.filename}: {error.strerror}"))

    for argument in arguments:
        if not os.path.isdir(argument):  # noqa: PTH112 (Path("") is the current folder)
            names.append(argument)
            continue
        found = []
        for folder, subfolders, files in os.walk(argument, onerror=unreadable):
            subfolders[:] = [name for name in subfolders if not name.startswith((".", "__MACOSX"))]
            found += [str(Path(folder, name)) for name in files if _may_be_melody(name)]
        if not found:
            failures.append(Unusable(f"{argument}: holds no audio and no pitch tracks"))
        names += sorted(found)
    return names, failures


def _may_be_melody(file_name: str) -> bool:
    name = Path(file_name.lower())
    if file_name.startswith("."):
        return False
    return name.suffix in AUDIO_SUFFIXES or (
        name.suffix in PITCH_SUFFIXES and name.stem not in _NOT_MELODIES
    )
