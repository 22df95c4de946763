"""What the built-in models and the checks for doubt measure in a melody, whatever its tonic."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.ndimage import gaussian_filter1d, maximum_filter1d, median_filter, minimum_filter1d

from raga_bench.melody.distribution import nearest_step
from raga_bench.melody.notes import notes_from_labels
from raga_bench.melody.track import PitchTrack
from raga_bench.music.cents import OCTAVE_CENTS, REFERENCE_HZ, hz_to_cents, wrap_cents
from raga_bench.recognition.query import PROFILE_BINS

HOP_S = 0.01
_MEDIAN_S = 0.05
_STABLE_CENTS_PER_S, _STABLE_S = 1500.0, 0.1
_HELD_CENTS, _HELD_S = 60.0, 0.2
_NOTE_S, _PAUSE_S = 0.09, 0.5
_PILLAR_CENTS = 60.0


@dataclass(frozen=True, eq=False)
class Listening:
    """A melody at a hop of `HOP_S`, in cents above `REFERENCE_HZ`, NaN where unvoiced."""

    cents: np.ndarray

    @classmethod
    def to(cls, track: PitchTrack) -> "Listening":
        """Smooth away a tracker's jitter, so that trackers and hops differ less."""
        voiced = track.voiced
        if not voiced.any():
            return cls(np.full(1, np.nan))
        times_s = np.arange(max(round(track.duration_s / HOP_S), 1)) * HOP_S
        filled = np.interp(times_s, track.times_s[voiced], track.cents(REFERENCE_HZ)[voiced])
        smooth = gaussian_filter1d(median_filter(filled, _frames(_MEDIAN_S), mode="nearest"), 1.0)
        return cls(np.where(np.interp(times_s, track.times_s, voiced) >= 0.5, smooth, np.nan))

    @cached_property
    def voiced(self) -> np.ndarray:
        return ~np.isnan(self.cents)

    @property
    def voiced_s(self) -> float:
        return float(np.count_nonzero(self.voiced) * HOP_S)

    @cached_property
    def stable(self) -> np.ndarray:
        """Frames that move slowly: notes, and the turning points of gamakas."""
        gentle = np.abs(np.diff(self.cents, prepend=np.nan)) < _STABLE_CENTS_PER_S * HOP_S
        width = _frames(_STABLE_S)
        return maximum_filter1d(minimum_filter1d(gentle, width), width)

    @cached_property
    def held(self) -> np.ndarray:
        """Frames of notes that are held plain."""
        width = _frames(_HELD_S)
        highest = maximum_filter1d(
            np.nan_to_num(self.cents, nan=1e6), width, mode="constant", cval=1e6
        )
        lowest = minimum_filter1d(np.nan_to_num(self.cents, nan=-1e6), width)
        return maximum_filter1d(highest - lowest < _HELD_CENTS, width)

    def above(self, tonic_hz: float) -> np.ndarray:
        return self.cents - hz_to_cents(tonic_hz, REFERENCE_HZ)

    def profile(self, tonic_hz: float, frames: np.ndarray) -> np.ndarray:
        """Return the share of the marked frames, or else of all, in each bin of the octave."""
        cents = self.above(tonic_hz)[frames if frames.any() else self.voiced]
        bins = nearest_step(cents, OCTAVE_CENTS / PROFILE_BINS).astype(int) % PROFILE_BINS
        return np.bincount(bins, minlength=PROFILE_BINS) / max(len(bins), 1)

    def steps(self, tonic_hz: float) -> np.ndarray:
        """Count the moves from each swara to each other within a phrase, shape (12, 12)."""
        notes = notes_from_labels(nearest_step(self.above(tonic_hz)), HOP_S, shortest_s=_NOTE_S)
        swaras = notes.semitones % 12
        moves = (notes.onsets_s[1:] - notes.offsets_s[:-1] < _PAUSE_S) & (np.diff(swaras) != 0)
        pairs = 12 * swaras[:-1][moves] + swaras[1:][moves]
        return np.bincount(pairs, minlength=144).reshape(12, 12)

    def plainness(self, tonic_hz: float) -> float:
        """Return the share of time that is held plain, away from Sa and Pa, which always are."""
        cents = self.above(tonic_hz)
        away = np.minimum(*(np.abs(wrap_cents(cents - at)) for at in (0, 700))) > _PILLAR_CENTS
        return float(self.held[away].mean()) if away.any() else 1.0


def _frames(duration_s: float) -> int:
    return round(duration_s / HOP_S) | 1
