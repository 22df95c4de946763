"""The default tracker: a melody over a drone and drums. `docs/audio.md` gives the reasoning."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from raga_bench.audio.frames import frame_blocks, hann, magnitudes
from raga_bench.audio.trackers.accompaniment import with_drone
from raga_bench.audio.trackers.base import Tracker, joined
from raga_bench.audio.trackers.candidates import Candidates, HarmonicSieve
from raga_bench.audio.trackers.path import cheapest_path
from raga_bench.errors import check_number

_FRAME = 440  # 55 ms
_N_FFT = 1024
_BLOCK_S = 10
_STEP_CENTS = 20

# Scores are for 10 ms of sound, against 0 for no melody.
_SCORED_S = 0.01
_SWITCH_COST = 10.0
_LEAP_COST = 15.0
_FREE_GLIDE_CENTS = 40
_GLIDE_COST_PER_CENT = 0.05


@dataclass(frozen=True, kw_only=True)
class DroneAware(Tracker):
    """Follow the best harmonic series in what stands above the drone and the drums.

    Attributes
    ----------
    voicing : float
        From -10 to 10. Higher keeps fainter melody, and with it more of the accompaniment.
    """

    max_hz: float = 1600.0
    voicing: float = 0.0

    sample_rate_hz: ClassVar[int] = 8000

    def __post_init__(self) -> None:
        super().__post_init__()
        check_number("voicing", self.voicing, least=-10, most=10)

    def _frequencies(self, blocks: Iterable[np.ndarray]) -> np.ndarray:
        hop_s = self._hop / self.sample_rate_hz
        sieve = HarmonicSieve(
            self._candidates_hz(_STEP_CENTS), np.fft.rfftfreq(_N_FFT, 1 / self.sample_rate_hz)
        )
        framed = frame_blocks(
            blocks, length=_FRAME, hop=self._hop, frames_per_block=round(_BLOCK_S / hop_s)
        )
        spectra = (magnitudes(frames, hann(_FRAME), _N_FFT) for frames in framed)
        found = Candidates(*joined((sieve(*pair, hop_s) for pair in with_drone(spectra)), 4))
        if not len(found.hz):
            return found.hz

        scale = hop_s / _SCORED_S
        glide_cents = np.maximum(np.arange(1200) - _FREE_GLIDE_CENTS * scale, 0)
        path = cheapest_path(
            1200 * np.log2(found.hz),
            -scale * (_scores(found, hop_s) + self.voicing),
            np.minimum(_GLIDE_COST_PER_CENT * glide_cents, _LEAP_COST),
            _SWITCH_COST,
        )
        hz = np.clip(found.hz[np.arange(len(path)), path], self.min_hz, self.max_hz)
        return np.where(path >= 0, hz, np.nan)


def _scores(found: Candidates, hop_s: float) -> np.ndarray:
    """Weigh each candidate's own evidence, and how like the melody around it it is."""
    clear_and_loud = np.maximum(found.clarity[:, 0] - 0.15, 1e-3) ** 2
    clear_and_loud *= 10 ** (found.level_db[:, 0] / 40)

    def usual(values: np.ndarray, span_s: float) -> np.ndarray:
        return _local_mean(values[:, 0], clear_and_loud, round(span_s / hop_s))[:, None]

    scores = 32 * found.clarity + 2 * found.octave - 5.6
    # A violin that shadows the singer, and the hall's echo, are fainter than the singer.
    faint_db = usual(found.level_db, 60) - found.level_db
    scores -= 0.155 * np.maximum(faint_db, 0) + 0.4 * np.maximum(faint_db - 15, 0)
    # Bass strokes lie below the melody's register, and the drone's ringing partials above it.
    octaves = np.log2(found.hz)
    octaves -= usual(octaves, 30)
    scores -= 3.4 * np.clip(-octaves - 0.5, 0, 1) + 1.5 * np.clip(octaves - 0.5, 0, 1)
    # Where nothing is clear for long, the drone is probably alone.
    return scores - 60 * np.clip(0.27 - usual(np.maximum(found.clarity, 0), 30), 0, 0.04)


def _local_mean(values: np.ndarray, weights: np.ndarray, span: int) -> np.ndarray:
    """Return weighted means over `span` frames, which lean on the overall mean in long pauses."""

    def local_sum(terms: np.ndarray) -> np.ndarray:
        sums = np.cumsum(np.pad(terms, (span // 2 + 1, span // 2)), dtype=np.float64)
        return sums[-len(terms) :] - sums[: len(terms)] + 0.1 * span * terms.mean()

    return (local_sum(values * weights) / local_sum(weights)).astype(np.float32)
