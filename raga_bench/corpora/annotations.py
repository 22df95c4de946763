"""The small text files that the CompMusic corpora keep beside each pitch track."""

import math
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from raga_bench.corpora.locate import reading
from raga_bench.corpora.recording import PitchFile
from raga_bench.melody.pitch_files import read_pitch_track
from raga_bench.melody.track import PitchTrack

Span = tuple[float, float]


def read_tonic_hz(path: Path | None) -> float | None:
    """Return the one number in a tonic file, or None if there is no such file or it is empty."""
    if path is None:
        return None
    with reading(path):
        text = path.read_text(encoding="utf-8-sig").strip()
        if not text:
            return None
        if not 0 < float(text) < math.inf:
            raise ValueError(f"{text} is no frequency")
        return float(text)


def read_spans(path: Path) -> list[Span]:
    """Return the start and end, in seconds, on each line of a file."""
    with reading(path):
        lines = [line.split() for line in path.read_text(encoding="utf-8-sig").splitlines()]
        return [(float(words[0]), float(words[1])) for words in lines if words]


def pitch_without(path: Path, spans_s: Sequence[Span]) -> PitchFile:
    """Return a pitch file in which `spans_s` read as unvoiced, so that all else keeps its time."""
    if not spans_s:
        return PitchFile(path, read_pitch_track)
    return PitchFile(path, _read_silenced, {"spans_s": tuple(spans_s)})


def _read_silenced(path: Path, *, spans_s: Sequence[Span]) -> PitchTrack:
    track = read_pitch_track(path)
    hz = track.hz.copy()
    for start, end in np.searchsorted(track.times_s, spans_s):
        hz[start:end] = np.nan
    return PitchTrack(hz, track.hop_s)
