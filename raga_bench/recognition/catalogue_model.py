"""A recogniser for every raga of the catalogue, which has heard no recording of any."""

from collections.abc import Sequence

import numpy as np
from scipy.ndimage import gaussian_filter1d

from raga_bench.music.catalogue import Raga
from raga_bench.recognition.listening import Listening
from raga_bench.recognition.query import PROFILE_BINS
from raga_bench.recognition.templates import (
    GAMAKA,
    MEEND,
    PLAIN,
    profiles,
    step_odds,
    swara_weights,
)

NAME = "catalogue"

_STYLES = (GAMAKA, MEEND, PLAIN)
_STYLE_SHARES = {"carnatic": (0.8, 0.15, 0.05), "hindustani": (0.25, 0.5, 0.25)}
# Ragas with pakads in the catalogue are the much sung ones; most melakartas are seldom sung.
_MUCH_SUNG, _SUNG, _SELDOM_SUNG = 4.0, 1.5, 0.5
_SMOOTHING_BINS, _LEVEL_FLOOR = 1.2, 0.12
_PROFILE_WEIGHT = 4.4
# Steps between swaras can be read only as far as the swaras are held plain.
_PLAINNESS, _STEP_WEIGHTS = (0.2, 0.55), (1.5, 7.0)
_HALF_WEIGHT_STEPS, _STEP_COMPRESSION = 10, 0.75
# The log-odds of Hindustani against Carnatic, by plainness.
_TRADITION_PLAINNESS, _HINDUSTANI_LOG_ODDS = (0.12, 0.32, 0.55), (-3.0, 0.0, 2.5)
# A short stretch without held notes may be a Hindustani tan, so it says less.
_SHORT_S, _MOST_AGAINST_HINDUSTANI = (30, 120), (-2.0, -3.0)


class CatalogueModel:
    """Compare a melody's swaras, and its steps between them, with each entry's."""

    def __init__(self, ragas: Sequence[Raga]) -> None:
        self.ragas = ragas
        self.is_carnatic = np.array([raga.tradition == "carnatic" for raga in self.ragas])
        weights = np.array([swara_weights(raga) for raga in self.ragas])
        self._profiles = np.array([profiles(weights, style) for style in _STYLES])
        self._style_shares = np.array([_STYLE_SHARES[raga.tradition] for raga in self.ragas]).T
        sung = np.array([_how_often_sung(raga) for raga in self.ragas])
        # Each tradition starts with the same chance, although one has twice the ragas.
        totals = np.where(self.is_carnatic, sung @ self.is_carnatic, sung @ ~self.is_carnatic)
        self._log_prior = np.log(sung / totals)
        # A swara's step to itself is never counted, and must only stay finite.
        odds = [step_odds(raga) + np.eye(12) for raga in self.ragas]
        self._log_step_odds = np.log(odds).reshape(len(self.ragas), -1)

    def log_odds(self, melody: Listening, tonic_hz: float) -> np.ndarray:
        """Return a score for each of `ragas`, which can be compared between tonics too."""
        plainness = melody.plainness(tonic_hz)
        steps = melody.steps(tonic_hz).ravel()
        shares = steps**_STEP_COMPRESSION / max(np.sum(steps**_STEP_COMPRESSION), 1)
        step_weight = np.interp(plainness, _PLAINNESS, _STEP_WEIGHTS)
        step_weight *= steps.sum() / (steps.sum() + _HALF_WEIGHT_STEPS)
        step_fit = self._log_step_odds @ shares
        hindustani = np.interp(plainness, _TRADITION_PLAINNESS, _HINDUSTANI_LOG_ODDS)
        hindustani = max(hindustani, np.interp(melody.voiced_s, _SHORT_S, _MOST_AGAINST_HINDUSTANI))
        return (
            self.profile_log_odds(melody.profile(tonic_hz, melody.stable))
            + step_weight * (step_fit - step_fit.max())
            + np.where(self.is_carnatic, -hindustani, hindustani) / 2
        )

    def profile_log_odds(self, profile: np.ndarray) -> np.ndarray:
        """Return each raga's score from a histogram of stable pitch alone, with its prior."""
        fits = np.exp(_PROFILE_WEIGHT * likeness(self._profiles, profile))
        return np.log((self._style_shares * fits).sum(axis=0)) + self._log_prior

    def profile(self, index: int) -> np.ndarray:
        """Return the distribution of pitch expected of `ragas[index]`."""
        return self._style_shares[:, index] @ self._profiles[:, index]


def likeness(expected: np.ndarray, heard: np.ndarray) -> np.ndarray:
    """Return -log(1 - r), where r correlates a heard profile's logarithm with each expected one."""
    smooth = gaussian_filter1d(heard, _SMOOTHING_BINS, mode="wrap")
    return -np.log(1.001 - _levels(expected) @ _levels(smooth))


def _how_often_sung(raga: Raga) -> float:
    return _MUCH_SUNG if raga.pakads else _SELDOM_SUNG if raga.is_melakarta else _SUNG


def _levels(shares: np.ndarray) -> np.ndarray:
    """Return log shares as unit vectors about their mean, whose products are correlations."""
    levels = np.log(PROFILE_BINS * shares + _LEVEL_FLOOR)
    levels -= levels.mean(axis=-1, keepdims=True)
    return levels / (np.linalg.norm(levels, axis=-1, keepdims=True) + 1e-12)
