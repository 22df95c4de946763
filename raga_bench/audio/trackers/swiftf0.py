"""SwiftF0, a small neural pitch tracker. It needs the `swiftf0` extra."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from raga_bench.audio.trackers.base import Tracker, import_extra
from raga_bench.errors import UserError, check_number

_HOP_S = 0.016
_CONTEXT_FRAMES = 16  # the network sees 11 frames either way


@dataclass(frozen=True, kw_only=True)
class SwiftF0(Tracker):
    """SwiftF0 on one thread.

    Attributes
    ----------
    min_confidence : float
        Frames with less are unvoiced.
    """

    hop_s: float = _HOP_S
    min_confidence: float = 0.5

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.hop_s != _HOP_S:
            raise UserError(f"the network of swiftf0 fixes hop_s at {_HOP_S}, not {self.hop_s!r}")
        check_number("min_confidence", self.min_confidence, least=0, most=1)
        import_extra("swift_f0", "swiftf0")

    def _frequencies(self, blocks: Iterable[np.ndarray]) -> np.ndarray:
        detector = import_extra("swift_f0", "swiftf0").SwiftF0(threads=1, spin=False)

        def track_chunk(samples: np.ndarray) -> np.ndarray:
            found = detector.detect(samples, self.sample_rate_hz, self.min_hz, self.max_hz)
            return np.where(found.confidence >= self.min_confidence, found.pitch_hz, np.nan)

        return self._in_chunks(blocks, track_chunk, n_frames=1000, margin_frames=_CONTEXT_FRAMES)
