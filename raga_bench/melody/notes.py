"""Note transcription: from a contour in cents to timed semitones."""

from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from raga_bench.errors import UserError, check_choice
from raga_bench.melody.distribution import nearest_step
from raga_bench.melody.track import PitchTrack


@dataclass(frozen=True, eq=False)
class Notes:
    """Notes in order of time. `semitones` count from the reference, usually Sa."""

    semitones: np.ndarray
    onsets_s: np.ndarray
    offsets_s: np.ndarray

    def __len__(self) -> int:
        return len(self.semitones)

    @property
    def durations_s(self) -> np.ndarray:
        return self.offsets_s - self.onsets_s


def notes_from_labels(labels: np.ndarray, hop_s: float, *, shortest_s: float = 0.0) -> Notes:
    """Return a note for each run of equal frame labels (NaN: no note) that is long enough."""
    starts = np.flatnonzero(np.diff(labels, prepend=np.nan) != 0)
    ends = np.append(starts[1:], len(labels))[: len(starts)]
    kept = ~np.isnan(labels[starts]) & ((ends - starts) * hop_s >= shortest_s - 1e-9)
    starts, ends = starts[kept], ends[kept]
    return Notes(labels[starts].astype(np.int64), starts * hop_s, ends * hop_s)


def without_repeats(semitones: np.ndarray) -> np.ndarray:
    """Return a note sequence with each run of one note reduced to a single note."""
    return semitones[np.diff(semitones, prepend=semitones[:1] - 1) != 0]


def quantised_notes(track: PitchTrack, tonic_hz: float, *, shortest_s: float = 0.05) -> Notes:
    """Return the stretches that stay nearest to one semitone for `shortest_s` or longer."""
    labels = nearest_step(track.cents(tonic_hz))
    return notes_from_labels(labels, track.hop_s, shortest_s=shortest_s)


def stable_frames(cents: np.ndarray, hop_s: float, *, slope_cents_per_s: float) -> np.ndarray:
    """Mark the frames whose slope towards either neighbour is under the limit."""
    gentle = np.abs(np.diff(cents)) < slope_cents_per_s * hop_s - 1e-3
    return np.append(gentle, False) | np.insert(gentle, 0, False)


def stable_notes(
    track: PitchTrack,
    reference_hz: float,
    *,
    slope_cents_per_s: float = 1500.0,
    step_cents: float = 100.0,
    shortest_s: float = 0.0,
) -> Notes:
    """Return the stable regions of Koduri et al. (2011), quantised to `step_cents`."""
    # A coarser track is left alone: repeating its frames would make every one look stable.
    track = track.resampled(max(track.hop_s, 0.01))
    cents = track.cents(reference_hz)
    stable = stable_frames(cents, track.hop_s, slope_cents_per_s=slope_cents_per_s)
    labels = np.where(stable, nearest_step(cents, step_cents), np.nan)
    return notes_from_labels(labels, track.hop_s, shortest_s=shortest_s)


def hill_peak_notes(
    track: PitchTrack, tonic_hz: float, *, epsilon: float = 1.0, hop_s: float = 0.05
) -> Notes:
    """Start a note wherever the slope changes by more than `epsilon` times its size (Tansen)."""
    track = track.resampled(max(track.hop_s, hop_s))
    hz = track.hz.astype(np.float64)
    before, after = np.diff(hz, prepend=np.nan), np.diff(hz, append=np.nan)
    # The margin makes a slope that falls to exactly zero count at the default epsilon of 1.
    turns = np.abs(after - before) > epsilon * np.abs(before) * (1 - 1e-6)
    starts = turns | np.isnan(before)
    labels = nearest_step(track.cents(tonic_hz))
    return notes_from_labels(_held_from(labels, starts), track.hop_s)


def duration_notes(
    track: PitchTrack,
    tonic_hz: float,
    *,
    history: int = 10,
    dominance: int = 8,
    shortest_s: float = 0.025,
    undecided: str = "emit",
) -> Notes:
    """Transcribe by Tansen's note-duration heuristic, on 10 ms frames.

    A label is dominant if it fills more than `dominance` of the last `history` frames.

    Parameters
    ----------
    undecided : {"emit", "wait"}
        With no dominant label, `emit` takes the current one, as the paper reads; `wait` starts
        a note only when its label has become dominant.
    """
    check_choice("undecided", undecided, ("emit", "wait"))
    if not history / 2 <= dominance < history:
        raise UserError("dominance must be at least half of history, and less than history")
    track = track.resampled(0.01)
    labels = nearest_step(track.cents(tonic_hz))
    if not len(labels):
        return notes_from_labels(labels, track.hop_s)
    padded = np.concatenate([np.full(history - 1, np.nan), labels]).astype(np.float32)
    is_dominant = (sliding_window_view(padded, history) == labels[:, None]).sum(axis=1) > dominance
    emitted = is_dominant if undecided == "wait" else ~is_dominant
    held = _held_from(labels, emitted | np.isnan(labels))
    return notes_from_labels(held, track.hop_s, shortest_s=shortest_s)


def _held_from(labels: np.ndarray, starts: np.ndarray) -> np.ndarray:
    """Give each frame the label at the latest start; NaN before the first."""
    latest = np.maximum.accumulate(np.where(starts, np.arange(len(labels)), -1))
    return np.where(latest >= 0, labels[latest], np.nan)
