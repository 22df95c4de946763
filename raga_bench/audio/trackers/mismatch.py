"""Maher and Beauchamp's (1994) two-way mismatch between spectral peaks and a harmonic series."""

import numpy as np
from numba import njit

_Q, _R = 1.4, 0.5  # their weights; their exponent p = 0.5 is the square root below


@njit(cache=True, nogil=True)
def two_way_mismatch(
    peaks_hz: np.ndarray, amplitudes: np.ndarray, candidates_hz: np.ndarray, rho: float
) -> np.ndarray:
    """Return the error of each candidate in each frame, shape (n_frames, n_candidates).

    Parameters
    ----------
    peaks_hz, amplitudes : ndarray, shape (n_frames, n_peaks)
        In rising order of frequency, with amplitudes relative to the frame's largest.
        Unused places come last and have an amplitude of 0.
    rho : float
        The weight of measured-to-predicted error against predicted-to-measured.
    """
    errors = np.zeros((len(peaks_hz), len(candidates_hz)))
    for frame in range(len(peaks_hz)):
        hz, amplitude = peaks_hz[frame], amplitudes[frame]
        n_peaks = np.count_nonzero(amplitude)
        if n_peaks == 0:
            continue
        for candidate, f0 in enumerate(candidates_hz):
            n_harmonics = max(1, round(hz[n_peaks - 1] / f0))
            predicted, nearest = 0.0, 0
            for harmonic in range(1, n_harmonics + 1):
                target = harmonic * f0
                while nearest + 1 < n_peaks and hz[nearest + 1] - target < target - hz[nearest]:
                    nearest += 1
                gap = abs(hz[nearest] - target) / np.sqrt(target)
                predicted += gap + amplitude[nearest] * (_Q * gap - _R)
            measured = 0.0
            for peak in range(n_peaks):
                gap = abs(hz[peak] - f0 * max(1.0, np.rint(hz[peak] / f0))) / np.sqrt(hz[peak])
                measured += gap + amplitude[peak] * (_Q * gap - _R)
            errors[frame, candidate] = predicted / n_harmonics + rho * measured / n_peaks
    return errors
