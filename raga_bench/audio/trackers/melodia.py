"""Melodia (Salamon and Gómez 2012), from Essentia. It needs the `melodia` extra, which is AGPL."""

from collections.abc import Iterable
from dataclasses import dataclass
from types import ModuleType
from typing import ClassVar

import numpy as np

from raga_bench.audio.trackers.base import Tracker, import_extra
from raga_bench.errors import check_number

# Melodia holds the salience of every frame, and sets its voicing threshold from all it is given.
_CHUNK_FRAMES = 40_000


@dataclass(frozen=True, kw_only=True)
class Melodia(Tracker):
    """Essentia's PredominantPitchMelodia, after its equal-loudness filter.

    Attributes
    ----------
    voicing_tolerance : float
        From -1 to 1.4. Higher keeps weaker contours.
    """

    min_hz: float = 80.0
    max_hz: float = 1760.0
    hop_s: float = 0.0029
    voicing_tolerance: float = 0.2

    sample_rate_hz: ClassVar[int] = 44100

    def __post_init__(self) -> None:
        super().__post_init__()
        check_number("voicing_tolerance", self.voicing_tolerance, least=-1, most=1.4)
        _algorithms()

    def _frequencies(self, blocks: Iterable[np.ndarray]) -> np.ndarray:
        margin_frames = round(0.5 / self.hop_s)
        return self._in_chunks(
            blocks, self._chunk, n_frames=_CHUNK_FRAMES, margin_frames=margin_frames
        )

    def _chunk(self, samples: np.ndarray) -> np.ndarray:
        essentia = _algorithms()
        hz, _ = essentia.PredominantPitchMelodia(
            hopSize=self._hop,
            minFrequency=self.min_hz,
            maxFrequency=self.max_hz,
            voicingTolerance=self.voicing_tolerance,
        )(essentia.EqualLoudness()(samples))
        return hz


def _algorithms() -> ModuleType:
    import_extra("essentia", "melodia").log.infoActive = False
    return import_extra("essentia.standard", "melodia")
