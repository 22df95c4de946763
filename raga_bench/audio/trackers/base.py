"""What all pitch trackers share: a range, a hop, and one way in for files and one for arrays."""

import importlib
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path
from types import ModuleType
from typing import ClassVar

import numpy as np

from raga_bench.audio.decode import stream_audio
from raga_bench.audio.frames import chunks
from raga_bench.errors import UserError, check_number
from raga_bench.melody.track import PitchTrack


@dataclass(frozen=True, kw_only=True)
class Tracker(ABC):
    """A pitch tracker. Its fields are its options.

    Attributes
    ----------
    min_hz, max_hz : float
        The range searched: half an octave or more, within 40 to 2000 Hz.
    hop_s : float
        Time between frames, rounded to whole samples at the tracker's rate.
    """

    min_hz: float = 65.0
    max_hz: float = 1100.0
    hop_s: float = 0.01

    #: The rate to which sound is converted for this tracker.
    sample_rate_hz: ClassVar[int] = 16000

    def __post_init__(self) -> None:
        check_number("min_hz", self.min_hz, least=40, most=1400)
        check_number("max_hz", self.max_hz, least=1.4 * self.min_hz, most=2000)
        check_number("hop_s", self.hop_s, least=0.002, most=0.05)

    def __call__(self, path: Path) -> PitchTrack:
        """Track an audio file, a block at a time."""
        return self.track_blocks(stream_audio(path, sample_rate_hz=self.sample_rate_hz))

    def track(self, samples: np.ndarray, *, sample_rate_hz: float) -> PitchTrack:
        """Track mono `samples` of shape (n_samples,), at any rate."""
        import soxr

        check_number("sample_rate_hz", sample_rate_hz, above=0)
        samples = np.asarray(samples, dtype=np.float32)
        if samples.ndim != 1 or not np.isfinite(samples).all():
            raise UserError("samples must be one channel of finite numbers")
        return self.track_blocks([soxr.resample(samples, sample_rate_hz, self.sample_rate_hz)])

    def track_blocks(self, blocks: Iterable[np.ndarray]) -> PitchTrack:
        """Track float32 blocks at `sample_rate_hz`. Their sizes have no effect on the result."""
        return PitchTrack(self._frequencies(blocks), self._hop / self.sample_rate_hz)

    @abstractmethod
    def _frequencies(self, blocks: Iterable[np.ndarray]) -> np.ndarray:
        """Return Hz or NaN for every `_hop`-th sample, from the first."""

    @property
    def _hop(self) -> int:
        return round(self.hop_s * self.sample_rate_hz)

    def _candidates_hz(self, step_cents: float) -> np.ndarray:
        """Return a grid over the range, with a step to spare so that its ends can be peaks."""
        n_steps = np.ceil(1200 * np.log2(self.max_hz / self.min_hz) / step_cents)
        return self.min_hz * 2 ** (np.arange(-1, n_steps + 2) * step_cents / 1200)

    def _in_chunks(
        self,
        blocks: Iterable[np.ndarray],
        track_chunk: Callable[[np.ndarray], np.ndarray],
        *,
        n_frames: int,
        margin_frames: int,
    ) -> np.ndarray:
        """Run a library's whole-signal tracker on overlapping chunks, and keep their middles."""
        margin = margin_frames * self._hop
        parts = [np.zeros(0, np.float32)]
        for chunk in chunks(blocks, size=n_frames * self._hop, margin=margin):
            n_inner = -(-(len(chunk) - 2 * margin) // self._hop)
            hz = track_chunk(chunk) if chunk.any() else np.zeros(margin_frames + n_inner)
            parts.append(hz[margin_frames : margin_frames + n_inner].astype(np.float32))
        hz = np.concatenate(parts)
        return np.where(hz > 0, hz, np.nan)


def joined(parts: Iterable[tuple[np.ndarray, ...]], count: int) -> list[np.ndarray]:
    """Join the `count` arrays that each block gave into `count` float32 arrays over all frames."""
    columns = zip(*([array.astype(np.float32) for array in part] for part in parts), strict=True)
    return [np.concatenate(column) for column in columns] or [np.zeros(0, np.float32)] * count


def audible(level: np.ndarray, silence_db: float) -> np.ndarray:
    """Return which frames have an amplitude within `silence_db` of the recording's loud ones."""
    sounding = level[level > 1e-6]
    loud = np.quantile(sounding, 0.99) if len(sounding) else np.inf
    return level > loud * 10 ** (-silence_db / 20)


def import_extra(module: str, extra: str) -> ModuleType:
    """Import an optional dependency, or say how to install it."""
    try:
        return importlib.import_module(module)
    except ImportError as error:
        raise UserError(
            f"the {extra} pitch tracker needs an optional package ({error}): "
            f"pip install 'raga-bench[{extra}]'"
        ) from error
