"""What a melody says about where Sa is, as log-odds over a grid of candidate tonics.

The weights are round numbers; docs/tonic.md names the data that they were chosen on.
"""

import functools
from collections import Counter
from dataclasses import dataclass

import numpy as np
from scipy.ndimage import gaussian_filter1d, maximum_filter1d, minimum_filter1d

from raga_bench.melody.track import PitchTrack
from raga_bench.music.catalogue import all_ragas
from raga_bench.music.cents import cents_to_hz, hz_to_cents

STEP_CENTS = 2
N_CLASSES = 1200 // STEP_CENTS
LOWEST_HZ = 27.5
#: Every candidate tonic, shape (n_octaves, N_CLASSES), in cents above `LOWEST_HZ` and in Hz.
GRID_CENTS = STEP_CENTS * np.arange(6 * N_CLASSES).reshape(-1, N_CLASSES)
GRID_HZ = cents_to_hz(GRID_CENTS, LOWEST_HZ)
# Where singers put Sa, from low men's voices to high women's, and how fast the odds fall outside.
_USUAL_HZ, _UNUSUAL_CENTS = (125.0, 245.0), 200.0
#: Log-odds against each candidate, from its frequency alone.
UNUSUAL = np.abs(hz_to_cents(GRID_HZ / np.clip(GRID_HZ, *_USUAL_HZ), 1.0)) / _UNUSUAL_CENTS
# An instrument can be far outside, and then its frequency must not favour one class over another.
_MOST_UNUSUAL = 2.0

_RI, _MA, _PA, _NI = 2, 5, 7, 11
_PLAIN, _BENT = (2, 4, 5, 9), (1, 3, 6, 8, 10, 11)
_STEADY_S, _HELD_S, _STEADY_CENTS = 0.1, 0.3, 50.0
_HELD_BONUS = 2.0
_NOTE_CENTS, _SURROUNDINGS_CENTS = 14.0, 50.0
# Added to densities that average 1, so that an unsung Sa is unlikely but not impossible.
_DENSITY_FLOOR = 0.2
_SA_HEIGHT, _SA_SHARPNESS, _PA_HEIGHT, _PA_SHARPNESS = 3.0, 0.5, 1.3, 0.4
_PLAIN_OVER_BENT, _RI_OVER_NI = 1.0, 0.6
_SCALE_WEIGHT, _SCALE_NOTES, _FOREIGN_NOTE = 3.0, 15.0, 0.1
# A percentile of the melody, where it usually lies above Sa, its spread, and its weight.
_WIDE_BOTTOM, _WIDE_MIDDLE = (5, 0.0, 250.0, 1.5), (50, 650.0, 300.0, 0.9)
_SLOW_BOTTOM, _SLOW_MIDDLE = (5, -300.0, 300.0, 1.5), (50, 400.0, 400.0, 0.9)
_NARROW_MIDDLE, _MIDDLE = (50, 300.0, 600.0, 2.0), (50, 550.0, 600.0, 2.0)
_NARROW_CENTS, _WIDE_CENTS = 600.0, 1200.0
_MA_BEHIND_PA = 1.0


@dataclass(frozen=True, eq=False)
class Evidence:
    """Log-odds for each candidate tonic. Independent sources add up.

    Attributes
    ----------
    pitch_class : ndarray, shape (N_CLASSES,)
    octave : ndarray, shape (n_octaves, N_CLASSES)
        Compared within a column only, so that it never changes the pitch class.
    """

    pitch_class: np.ndarray
    octave: np.ndarray

    def __add__(self, other: "Evidence") -> "Evidence":
        return Evidence(self.pitch_class + other.pitch_class, self.octave + other.octave)

    def scaled(self, weight: float) -> "Evidence":
        return Evidence(weight * self.pitch_class, weight * self.octave)


def melody_evidence(track: PitchTrack) -> Evidence:
    """Weigh the steady notes, scale and range of a track that has voiced frames."""
    cents = track.cents(LOWEST_HZ)
    voiced = cents[track.voiced]
    is_steady = _stays(cents, _STEADY_S / track.hop_s)
    if not is_steady.any():
        is_steady = track.voiced
    # From 0 for slow alap, which is nearly all held notes, to 1 for singing full of gamaka.
    ornament = min(1.0, 2.5 * (1 - np.count_nonzero(is_steady) / len(voiced)))
    is_held = _stays(cents, _HELD_S / track.hop_s)
    steady, weights = cents[is_steady], 1.0 + _HELD_BONUS * is_held[is_steady]
    notes = _note_fit(_fold(steady, weights), _fold(voiced), ornament)
    in_range = _range_fit(voiced, ornament) + _middle_pa_fit(steady, weights)
    # A tracker's octave errors move the ends of the compass, so the octave leans on its middle.
    octave = in_range + _percentile_fit(voiced, _MIDDLE)
    register = np.logaddexp.reduce(in_range - np.minimum(UNUSUAL, _MOST_UNUSUAL), axis=0)
    return Evidence(notes + register, octave)


def distribution_evidence(hz: np.ndarray, weights: np.ndarray) -> Evidence:
    """Weigh the peaks and the scale of a histogram, which says nothing about the octave."""
    density = _fold(hz_to_cents(hz, LOWEST_HZ), weights)
    return Evidence(_note_fit(density, density, 1.0), np.zeros(GRID_HZ.shape))


def _stays(cents: np.ndarray, n_frames: float) -> np.ndarray:
    """Mark the frames of every stretch that stays within a quarter tone for `n_frames`."""
    width = max(round(n_frames) | 1, 3)
    highest = maximum_filter1d(np.nan_to_num(cents, nan=1e6), width, mode="constant", cval=1e6)
    lowest = minimum_filter1d(np.nan_to_num(cents, nan=-1e6), width)
    return maximum_filter1d(highest - lowest < _STEADY_CENTS, width)


def _fold(cents: np.ndarray, weights: np.ndarray | None = None) -> np.ndarray:
    """Return the density over pitch classes, with a mean of 1."""
    counts = np.bincount(np.rint(cents / STEP_CENTS).astype(int) % N_CLASSES, weights, N_CLASSES)
    return counts / counts.mean()


def _smooth(density: np.ndarray, sigma_cents: float) -> np.ndarray:
    return gaussian_filter1d(density, sigma_cents / STEP_CENTS, mode="wrap")


def _above(values: np.ndarray, semitones: int) -> np.ndarray:
    return np.roll(values, -semitones * N_CLASSES // 12)


def _note_fit(steady: np.ndarray, sung: np.ndarray, ornament: float) -> np.ndarray:
    """Score each pitch class as Sa: Sa and Pa are tall, narrow peaks, and the rest is a scale."""
    height = np.log(_smooth(steady, _NOTE_CENTS) + _DENSITY_FLOOR)
    sharpness = height - np.log(_smooth(sung, _SURROUNDINGS_CENTS) + _DENSITY_FLOOR)
    sa = _SA_HEIGHT * height + _SA_SHARPNESS * sharpness
    # Ornamented singing holds the natural Ri, Ga, Ma and Dha, and bends the rest, Ni most of all.
    plain, bent = (np.mean([_above(height, n) for n in notes], axis=0) for notes in (_PLAIN, _BENT))
    ri_over_ni = _above(height, _RI) - _above(height, _NI)
    sa += ornament * (_PLAIN_OVER_BENT * (plain - bent) + _RI_OVER_NI * ri_over_ni)
    pillar = _PA_HEIGHT * height + _PA_SHARPNESS * sharpness

    # The square root keeps the rarer swaras, which tell scales apart, from being drowned.
    presence = np.sqrt(_smooth(sung, _NOTE_CENTS))
    swaras = np.stack([_above(presence, semitones) for semitones in range(12)], axis=1)
    swaras /= swaras.sum(axis=1, keepdims=True) + 1e-12
    scales, log_prior = _scales()
    expected = scales + _FOREIGN_NOTE
    expected /= expected.sum(axis=1, keepdims=True)
    fit = _SCALE_NOTES * swaras @ np.log(expected).T + log_prior
    # A raga without Pa leans on Ma instead.
    second = np.where(scales[:, _PA], _above(pillar, _PA)[:, None], _above(pillar, _MA)[:, None])
    return sa + _SCALE_WEIGHT * np.logaddexp.reduce(fit + second / _SCALE_WEIGHT, axis=1)


@functools.cache
def _scales() -> tuple[np.ndarray, np.ndarray]:
    """Return the catalogue's distinct scales, shape (n, 12), and a log prior for each.

    A scale that many ragas share is likelier, but only by the root, so rare ragas keep a chance.
    """
    ragas = Counter(raga.scale for raga in all_ragas())
    scales = np.array([[semitone in scale for semitone in range(12)] for scale in ragas])
    return scales, np.log(list(ragas.values())) / 2


def _middle_pa_fit(cents: np.ndarray, weights: np.ndarray) -> np.ndarray:
    """Score each tonic by the time spent on the Pa, or else the Ma, of its own octave."""
    bins = np.clip(np.rint(cents / STEP_CENTS).astype(int), 0, GRID_CENTS.size - 1)
    density = N_CLASSES * np.bincount(bins, weights, GRID_CENTS.size) / weights.sum()
    height = np.log(_smooth(density, _NOTE_CENTS) + _DENSITY_FLOOR)
    fit = np.maximum(_above(height, _PA), _above(height, _MA) - _MA_BEHIND_PA)
    return fit.reshape(GRID_CENTS.shape)


def _range_fit(cents: np.ndarray, ornament: float) -> np.ndarray:
    """Score each tonic by the compass, with heavy tails.

    An ornamented melody that spans an octave mostly fills the one above Sa, and a narrow one could
    be anywhere near it. Slow singing on held notes, as in alap, also dwells below Sa.
    """
    compass_cents = np.ptp(np.percentile(cents, [5, 95]))
    wide = float(np.interp(compass_cents, [_NARROW_CENTS, _WIDE_CENTS], [0, 1]))
    wide_fit = _percentile_fit(cents, _WIDE_BOTTOM) + _percentile_fit(cents, _WIDE_MIDDLE)
    ornamented_fit = wide * wide_fit + (1 - wide) * _percentile_fit(cents, _NARROW_MIDDLE)
    slow_fit = _percentile_fit(cents, _SLOW_BOTTOM) + _percentile_fit(cents, _SLOW_MIDDLE)
    return ornament**2 * ornamented_fit + (1 - ornament**2) * slow_fit


def _percentile_fit(cents: np.ndarray, expected: tuple[int, float, float, float]) -> np.ndarray:
    percentile, usual_cents, spread_cents, weight = expected
    above_sa = np.percentile(cents, percentile) - GRID_CENTS
    return -weight * np.log1p(((above_sa - usual_cents) / spread_cents) ** 2)
