"""Estimate the drone and the drums in a spectrogram, and turn them down."""

import itertools
from collections import deque
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

_CONTEXT_BLOCKS = 2  # on either side of the block whose drone is wanted
_QUIET_SHARE = 0.1
_DRONE_CAP = 3.0  # times the level that a bin exceeds 70% of the time
_DRONE_MARGIN = 1.3
_STROKE_MARGIN = 0.8
_STROKE_DECAY_S = 0.12
_KEPT = 0.05


class Background(NamedTuple):
    """Magnitudes of shape (n_bins,): the drone's, and what each bin reaches 30% of the time."""

    drone: np.ndarray
    common: np.ndarray


def with_background(blocks: Iterable[np.ndarray]) -> Iterator[tuple[np.ndarray, Background]]:
    """Pair each block of spectra, shape (n_frames, n_bins), with the background around it."""
    window: deque[np.ndarray | None] = deque(maxlen=2 * _CONTEXT_BLOCKS + 1)
    for block in itertools.chain(blocks, [None] * _CONTEXT_BLOCKS):
        window.append(block)
        if len(window) > _CONTEXT_BLOCKS and (middle := window[-1 - _CONTEXT_BLOCKS]) is not None:
            sample = np.concatenate([spectra[::5] for spectra in window if spectra is not None])
            yield middle, _background(sample)


def _background(spectra: np.ndarray) -> Background:
    """Find the drone, as what goes on sounding when the melody pauses.

    It is taken from the quietest frames, not from each bin's typical level: a singer can hold Sa
    for most of a minute, but has to breathe.
    """
    loudness = np.sqrt(spectra).sum(axis=1)
    # Silence before and after the music says nothing of the drone. Silence within it does.
    sounding = np.flatnonzero(loudness >= 0.15 * np.quantile(loudness, 0.95))
    spectra, loudness = (array[sounding[0] : sounding[-1] + 1] for array in (spectra, loudness))
    quiet = spectra[loudness <= np.quantile(loudness, _QUIET_SHARE)]
    ranked = np.sort(spectra[::2], axis=0)
    low, common = (ranked[int(share * len(ranked))] for share in (0.3, 0.7))
    return Background(np.minimum(np.sqrt(np.mean(quiet**2, axis=0)), _DRONE_CAP * low), common)


def stroke_spectra(spectra: np.ndarray, hop_s: float) -> np.ndarray:
    """Return the broad bursts that drum strokes make, each dying away as its stroke would."""
    # An opening across frequency removes partials, which are narrow, and leaves the bursts.
    bursts = spectra[:, ::2]
    for pick in (np.minimum, np.maximum):
        padded = np.pad(bursts, ((0, 0), (2, 2)), mode="edge")
        pairs = pick(padded[:, :-1], padded[:, 1:])
        bursts = pick(pick(pairs[:, :-3], pairs[:, 2:-1]), padded[:, 4:])
    lag = 1
    while lag * hop_s < 2 * _STROKE_DECAY_S:
        faded = bursts[:-lag] * np.float32(np.exp(-lag * hop_s / _STROKE_DECAY_S))
        np.maximum(bursts[lag:], faded, out=bursts[lag:])
        lag *= 2
    return np.repeat(bursts, 2, axis=1)[:, : spectra.shape[1]]


def discounted(spectra: np.ndarray, drone: np.ndarray, strokes: np.ndarray) -> np.ndarray:
    """Scale each bin by how far it stands above the accompaniment.

    Nothing is removed outright, so a note as steady as a drone keeps its shape.
    """
    power = spectra**2
    share = power / (
        power + (_STROKE_MARGIN * strokes) ** 2 + ((_DRONE_MARGIN * drone) ** 2 + 1e-20)
    )
    return spectra * (_KEPT + share**2)
