"""The pitch track: the form in which every melody travels."""

from dataclasses import dataclass

import numpy as np

from raga_bench.errors import UserError, check_number
from raga_bench.music.cents import hz_to_cents


@dataclass(frozen=True, eq=False)
class PitchTrack:
    """Frequencies on an even time grid.

    Attributes
    ----------
    hz : ndarray, shape (n_frames,)
        Frame `i` is at `i * hop_s` seconds. Unvoiced frames are NaN, never 0.
    hop_s : float
    """

    hz: np.ndarray
    hop_s: float

    def __post_init__(self) -> None:
        check_number("hop_s", self.hop_s, above=0)
        hz = np.asarray(self.hz, dtype=np.float32)
        if hz.ndim != 1 or np.any(hz <= 0) or np.any(np.isinf(hz)):
            raise UserError("a pitch track is one row of positive frequencies, NaN where unvoiced")
        object.__setattr__(self, "hz", hz)

    def __len__(self) -> int:
        return len(self.hz)

    @property
    def duration_s(self) -> float:
        return len(self.hz) * self.hop_s

    @property
    def times_s(self) -> np.ndarray:
        return np.arange(len(self.hz)) * self.hop_s

    @property
    def voiced(self) -> np.ndarray:
        return ~np.isnan(self.hz)

    @property
    def voiced_s(self) -> float:
        return float(np.count_nonzero(self.voiced) * self.hop_s)

    def cents(self, reference_hz: float) -> np.ndarray:
        """Return each frame in cents above `reference_hz`, NaN where unvoiced."""
        return hz_to_cents(self.hz, reference_hz)

    def between(self, start_s: float, end_s: float) -> "PitchTrack":
        """Return the frames from `start_s` up to `end_s`, with time starting again at 0."""
        first, last = (round(np.clip(t, 0, self.duration_s) / self.hop_s) for t in (start_s, end_s))
        return PitchTrack(self.hz[first:last], self.hop_s)

    def resampled(self, hop_s: float) -> "PitchTrack":
        """Return the track at another hop, by nearest frame, so that no pitch is invented."""
        if np.isclose(hop_s, self.hop_s, rtol=1e-6):
            return self
        positions = np.arange(round(self.duration_s / hop_s)) * (hop_s / self.hop_s)
        # The margin settles exact half-way cases the same way whatever the rounding error.
        nearest = np.minimum((positions + 0.499).astype(np.intp), len(self.hz) - 1)
        return PitchTrack(self.hz[nearest], hop_s)

    def transposed(self, cents: float) -> "PitchTrack":
        return PitchTrack(self.hz * 2 ** (cents / 1200), self.hop_s)
