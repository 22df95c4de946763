"""Cutting a melody into tones at onsets, as in Pendekar et al. (2013)."""

from dataclasses import dataclass

import numpy as np

from raga_bench.melody.distribution import nearest_step
from raga_bench.melody.notes import Notes
from raga_bench.melody.track import PitchTrack
from raga_bench.music.cents import REFERENCE_HZ, hz_to_cents

_HOP_S = 0.01


@dataclass(frozen=True, eq=False)
class Tones:
    """Stretches of melody that have a frequency but no name yet.

    `phrases` numbers each tone's phrase, and goes up at every pause.
    """

    hz: np.ndarray
    onsets_s: np.ndarray
    offsets_s: np.ndarray
    phrases: np.ndarray

    def notes(self, tonic_hz: float) -> Notes:
        """Name each tone by its nearest semitone."""
        semitones = nearest_step(hz_to_cents(self.hz, tonic_hz)).astype(np.int64)
        return Notes(semitones, self.onsets_s, self.offsets_s)


def gradient_onsets_s(track: PitchTrack, *, slope_cents_per_s: float = 1500.0) -> np.ndarray:
    """Return the times at which the pitch's gradient has a peak steeper than the limit."""
    track = track.resampled(max(track.hop_s, _HOP_S))
    steps = np.nan_to_num(np.abs(np.diff(track.cents(REFERENCE_HZ), prepend=np.nan, append=np.nan)))
    # Rounding keeps the equal steps of an even glide from looking like many peaks.
    steps = np.round(steps, 1)
    before, step, after = steps[:-2], steps[1:-1], steps[2:]
    is_peak = (step > before) & (step >= after) & (step > slope_cents_per_s * track.hop_s)
    return (np.flatnonzero(is_peak) + 1) * track.hop_s


def tones_between(
    track: PitchTrack, onsets_s: np.ndarray, *, shortest_s: float = 0.04, pause_s: float = 0.1
) -> Tones:
    """Return the median pitch from each onset, or start of voicing, up to the next or a silence.

    Tones under `shortest_s` are left out: they are frames that straddle two notes.
    """
    voiced = np.flatnonzero(track.voiced)
    onset_frames = np.round(np.asarray(onsets_s) / track.hop_s)
    silence_before = np.diff(voiced, prepend=-np.inf) - 1
    is_start = (silence_before > 0) | np.isin(voiced, onset_frames)
    phrases = np.cumsum(silence_before * track.hop_s >= pause_s - 1e-9) - 1
    starts = np.flatnonzero(is_start)
    lengths = np.diff(starts, append=len(voiced))
    hz = track.hz[voiced]
    ranked_hz = hz[np.lexsort((hz, np.cumsum(is_start)))]
    kept = lengths * track.hop_s >= shortest_s - 1e-9
    starts, lengths = starts[kept], lengths[kept]
    return Tones(
        hz=ranked_hz[starts + lengths // 2],
        onsets_s=voiced[starts] * track.hop_s,
        offsets_s=(voiced[starts] + lengths) * track.hop_s,
        phrases=phrases[starts],
    )
