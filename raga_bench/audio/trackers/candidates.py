"""Each frame's likeliest pitches, and the evidence that each one is the melody."""

from typing import NamedTuple

import numpy as np

from raga_bench.audio.frames import highest_peaks
from raga_bench.audio.trackers.accompaniment import Background, discounted, stroke_spectra

_N_CANDIDATES = 6
_HARMONICS = np.arange(1, 13, dtype=np.float32)
_COMPRESSION = 0.7  # so that several harmonics outweigh one loud partial
_RUMBLE_HZ = 80.0
_LOBE_HZ = 7.0
_LOBE_SHARE = 0.008
_DECAY = 0.7  # harmonic h weighs h ** -_DECAY
_BETWEEN = 0.3
_EVERYWHERE = 0.4
_TILT = -0.05
_PEAK_BINS = 3.5  # a partial's power over that of its highest bin
_TINY = 1e-18


class Candidates(NamedTuple):
    """Arrays of shape (n_frames, n_candidates), strongest first.

    Attributes
    ----------
    hz : ndarray
    clarity : ndarray
        How well the harmonics match what stands above the accompaniment, whatever the level:
        about 0.2 for a drone and 0.35 for a clean voice. Minus infinity marks an unused place.
    level_db : ndarray
        Of the harmonics in dB, after the accompaniment is turned down.
    octave : ndarray
        From 0 to 1: how far the second harmonic stands out. A bass stroke has none.
    persistence : ndarray
        The share of the harmonics' power that their bins commonly have, as in a drone or a held Sa.
    purity : ndarray
        About the share of the frame's power that the harmonics hold.
    """

    hz: np.ndarray
    clarity: np.ndarray
    level_db: np.ndarray
    octave: np.ndarray
    persistence: np.ndarray
    purity: np.ndarray


class HarmonicSieve:
    """Templates of harmonic series, one for each pitch of a geometric grid."""

    def __init__(self, grid_hz: np.ndarray, bins_hz: np.ndarray) -> None:
        self._grid_hz, self._bin_hz = grid_hz, float(bins_hz[1])
        self._high_pass = (bins_hz**2 / (bins_hz**2 + _RUMBLE_HZ**2)).astype(np.float32)
        pitch_hz = grid_hz[:, None]
        ratio = bins_hz / pitch_hz

        def lobes(harmonic: np.ndarray) -> np.ndarray:
            # They widen with frequency, as the harmonics of a moving pitch do.
            width_hz = np.hypot(_LOBE_HZ, _LOBE_SHARE * harmonic * pitch_hz)
            shape = np.exp(-0.5 * np.minimum(((bins_hz - harmonic * pitch_hz) / width_hz) ** 2, 60))
            return shape * _LOBE_HZ / width_hz * np.maximum(harmonic, 1) ** -_DECAY

        # Sound between the harmonics counts against the octave above. Sound anywhere counts
        # against low pitches, whose many harmonics would otherwise collect it.
        everywhere = 2.5 * _LOBE_HZ / pitch_hz * np.maximum(ratio, 1) ** -_DECAY * (ratio > 0.25)
        templates = lobes(np.maximum(np.rint(ratio), 1))
        templates -= _BETWEEN * lobes(np.floor(ratio) + 0.5) + _EVERYWHERE * everywhere
        self._templates = (templates * (pitch_hz / 200) ** _TILT / 3).T.astype(np.float32)

    def __call__(self, spectra: np.ndarray, background: Background, hop_s: float) -> Candidates:
        """Sift `spectra`, shape (n_frames, n_bins)."""
        melody = discounted(spectra, background.drone, stroke_spectra(spectra, hop_s))
        compressed = (melody * self._high_pass + _TINY) ** np.float32(_COMPRESSION)
        position, salience = highest_peaks(compressed @ self._templates, _N_CANDIDATES)
        clarity = salience / (np.linalg.norm(compressed, axis=1, keepdims=True) + 1e-9)
        hz = self._grid_hz[0] * (self._grid_hz[1] / self._grid_hz[0]) ** position

        # From here on, the last axis is the harmonic.
        expected = (hz / self._bin_hz).astype(np.float32)[..., None] * _HARMONICS
        last = spectra.shape[1] - 2
        bins = np.minimum(np.rint(expected).astype(np.intp), last)
        power = (_at(melody, bins) * (expected < last)) ** 2

        # Move each pitch to the least-squares fit of the peaks that lie by its harmonics.
        left, middle, right = (np.log(_at(spectra, bins + step) + _TINY) for step in (-1, 0, 1))
        peaks = bins + 0.5 * (left - right) / np.minimum(left - 2 * middle + right, -1e-6)
        errors = peaks - expected
        weights = power * (np.abs(errors) < 1.5)
        hz += self._bin_hz * ((weights * errors) @ _HARMONICS) / (weights @ _HARMONICS**2 + _TINY)

        second, valley = bins[..., 1:2], (bins[..., :1] + bins[..., 1:2]) // 2
        around = 2 * (_at(spectra, valley) ** 2 + background.drone[second] ** 2) + _TINY
        octave = 1 - around / (around + (_at(spectra, second) * (second < last)) ** 2)

        heard = (_at(spectra, bins) * (expected < last)) ** 2
        total = heard.sum(axis=2) + _TINY
        return Candidates(
            hz=hz,
            clarity=clarity,
            level_db=10 * np.log10(power.sum(axis=2) + _TINY),
            octave=octave[..., 0],
            persistence=np.minimum(heard, 2 * background.common[bins] ** 2).sum(axis=2) / total,
            purity=np.minimum(
                _PEAK_BINS * total / (np.vecdot(spectra, spectra)[:, None] + _TINY), 1
            ),
        )


def _at(spectra: np.ndarray, bins: np.ndarray) -> np.ndarray:
    """Return each frame's magnitudes at its own `bins`, shape (n_frames, n_candidates, n)."""
    return spectra.take(bins + spectra.shape[1] * np.arange(len(spectra))[:, None, None])
