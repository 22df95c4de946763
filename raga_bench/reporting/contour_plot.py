"""A pitch contour over the grid of swaras."""

from typing import TYPE_CHECKING

import numpy as np

from raga_bench.melody.notes import Notes
from raga_bench.melody.track import PitchTrack
from raga_bench.music.swaras import to_sargam

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_STRAY_SHARE = 0.005
_MOST_LABELS = 30
_LEAP_CENTS = 600
_NATURAL = (0, 2, 4, 5, 7, 9, 11)


def draw_contour(
    axes: "Axes",
    track: PitchTrack,
    tonic_hz: float,
    notes: Notes | None = None,
    *,
    start_s: float = 0.0,
) -> None:
    """Draw the melody against seconds, in semitones above Sa, with `notes` as bars behind it.

    The vertical range leaves out the highest and lowest 0.5% of frames, which are mostly a
    tracker's errors. `start_s` is the time of the track's first frame, on the clock of `notes`.
    """
    times_s, semitones = start_s + track.times_s, track.cents(tonic_hz) / 100
    lowest, highest = _shown_range(semitones[track.voiced])
    grid = np.arange(lowest, highest + 1)
    sa_or_pa = np.isin(grid % 12, (0, 7))
    axes.hlines(
        grid,
        0,
        1,
        transform=axes.get_yaxis_transform(),
        colors=np.where(sa_or_pa, "0.55", "0.88").tolist(),
        linewidths=np.where(grid % 12 == 0, 1.1, 0.6).tolist(),
        zorder=1,
    )
    if notes is not None and len(notes):
        bars = notes.semitones, notes.onsets_s, notes.offsets_s
        axes.hlines(*bars, colors="#f0a63c", linewidths=6, zorder=2)
    # Break the line at leaps, or octave errors would paint over the melody.
    leaps = np.flatnonzero(np.abs(np.diff(semitones)) > _LEAP_CENTS / 100) + 1
    line = np.insert(times_s, leaps, np.nan), np.insert(semitones, leaps, np.nan)
    axes.plot(*line, color="#17456e", linewidth=0.9, zorder=3)
    if len(grid) > _MOST_LABELS:
        grid = grid[sa_or_pa if len(grid) > 2 * _MOST_LABELS else np.isin(grid % 12, _NATURAL)]
    axes.set_yticks(grid, to_sargam(grid).split(), fontsize=7)
    axes.set_xlim(start_s, start_s + max(track.duration_s, track.hop_s))
    axes.set_ylim(lowest - 0.5, highest + 0.5)
    axes.set(xlabel="time (s)", ylabel=f"swara (Sa = {tonic_hz:.1f} Hz)")


def _shown_range(semitones: np.ndarray) -> tuple[int, int]:
    if not len(semitones):
        return 0, 12
    low, high = np.quantile(semitones, (_STRAY_SHARE, 1 - _STRAY_SHARE))
    return round(low) - 1, round(high) + 1
