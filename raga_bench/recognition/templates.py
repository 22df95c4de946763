"""What a raga should sound like, worked out from its catalogue entry alone.

The constants are round numbers that all ragas share; docs/identify.md names the data that they
were chosen on.
"""

import itertools
from dataclasses import dataclass

import numpy as np

from raga_bench.music.catalogue import Raga
from raga_bench.music.cents import OCTAVE_CENTS, wrap_cents
from raga_bench.recognition.query import PROFILE_BINS

_BIN_CENTS = np.arange(PROFILE_BINS) * OCTAVE_CENTS / PROFILE_BINS
_SA, _PA = 0, 7
# The time spent on a swara, relative to an ordinary one.
_SA_WEIGHT, _PA_WEIGHT, _VADI_WEIGHT, _SAMVADI_WEIGHT = 2.0, 1.25, 1.5, 1.2
_ONE_WAY_WEIGHT, _ANYA_WEIGHT, _PAKAD_EMPHASIS = 0.7, 0.18, 0.18
# How readily a melody steps between swaras, relative to a step that the entry spells out.
_SKIP, _WRONG_WAY, _FOREIGN = 0.5, 0.15, 0.05
_STEP_SEMITONES = 2.5


@dataclass(frozen=True)
class Style:
    """How swaras are sung: each is partly a narrow peak, and partly a wide sweep around it.

    Attributes
    ----------
    held : tuple of 12 floats
        The share of each swara's time that is in its peak.
    lean_cents : tuple of 12 floats
        How far the middle of its sweep is from the swara.
    floor : float
        Pitch that is anywhere at all, relative to that of the swaras.
    """

    held: tuple[float, ...]
    lean_cents: tuple[float, ...]
    peak_cents: float
    sweep_cents: float
    floor: float


#: Swaras next to Sa and Pa are seldom held, and flat ones are shaken from below.
GAMAKA = Style(
    held=(0.8, 0.15, 0.45, 0.2, 0.45, 0.4, 0.15, 0.8, 0.15, 0.45, 0.2, 0.15),
    lean_cents=(0, -15, 0, -15, 0, 0, 5, 0, -15, 0, -15, 5),
    peak_cents=30.0,
    sweep_cents=80.0,
    floor=0.18,
)
#: Every swara is held, and they are joined by glides.
MEEND = Style((0.8, *[0.6] * 6, 0.8, *[0.6] * 4), (0,) * 12, 22.0, 70.0, 0.1)
#: As on a keyboard.
PLAIN = Style((0.95,) * 12, (0,) * 12, 16.0, 70.0, 0.02)


def swara_weights(raga: Raga) -> np.ndarray:
    """Return the share of time expected on each of the twelve swaras."""
    rising, falling = _has(raga.arohana), _has(raga.avarohana)
    weights = np.where(rising & falling, 1.0, _ONE_WAY_WEIGHT * (rising | falling))
    if raga.pakads:
        counts = np.bincount(np.concatenate(raga.pakads) % 12, minlength=12)
        weights *= np.exp(_PAKAD_EMPHASIS * (len(raga.scale) * counts / counts.sum() - 1))
    weights = np.where(_has(raga.anya) & (weights == 0), _ANYA_WEIGHT, weights)
    favoured = (_SA, _PA, raga.vadi, raga.samvadi)
    factors = (_SA_WEIGHT, _PA_WEIGHT, _VADI_WEIGHT, _SAMVADI_WEIGHT)
    for swara, factor in zip(favoured, factors, strict=True):
        if swara is not None:
            weights[swara % 12] *= factor
    return weights / weights.sum()


def profiles(weights: np.ndarray, style: Style) -> np.ndarray:
    """Return the share of pitch in each bin, for `swara_weights` along the last axis."""
    swaras_cents, held = 100.0 * np.arange(12), np.array(style.held)[:, None]
    peaks = _bumps(swaras_cents, style.peak_cents)
    sweeps = _bumps(swaras_cents + style.lean_cents, style.sweep_cents)
    shares = weights @ (held * peaks + (1 - held) * sweeps) + style.floor / PROFILE_BINS
    return shares / shares.sum(axis=-1, keepdims=True)


def step_odds(raga: Raga) -> np.ndarray:
    """Return the probability of each move from one swara to another, shape (12, 12)."""
    semitones = wrap_cents(np.arange(12) - np.arange(12)[:, None], 12)
    rising, falling = _has(raga.arohana), _has(raga.avarohana)
    # A swara of the ascent alone is left upwards, and one of the descent alone downwards.
    in_order = np.where(semitones > 0, rising[:, None], falling[:, None])
    known = _has(raga.scale + raga.anya)
    odds = np.where(np.outer(known, known), np.where(in_order, _SKIP, _WRONG_WAY), _FOREIGN)
    odds = odds * np.exp(-np.abs(semitones) / _STEP_SEMITONES)
    spelt = np.zeros((12, 12))
    for phrase in (raga.arohana, raga.avarohana, *raga.pakads):
        for first, second in itertools.pairwise(phrase):
            spelt[first % 12, second % 12] += 1
    odds += _SKIP * np.sqrt(spelt)
    np.fill_diagonal(odds, 0)
    return odds / odds.sum()


def _has(notes: tuple[int, ...]) -> np.ndarray:
    return np.bincount(np.array(notes, dtype=int) % 12, minlength=12) > 0


def _bumps(centres_cents: np.ndarray, width_cents: float) -> np.ndarray:
    bumps = np.exp(-0.5 * (wrap_cents(_BIN_CENTS - centres_cents[:, None]) / width_cents) ** 2)
    return bumps / bumps.sum(axis=1, keepdims=True)
