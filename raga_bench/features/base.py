"""What a feature receives and returns."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Protocol

import numpy as np

from raga_bench.corpora.recording import Section
from raga_bench.errors import Unusable
from raga_bench.melody.track import PitchTrack
from raga_bench.music.cents import REFERENCE_HZ, cents_to_hz

FeatureValue = np.ndarray | Mapping[str, np.ndarray]


@dataclass(frozen=True, eq=False)
class Item:
    """A recording, or a stretch of one, without its labels.

    Attributes
    ----------
    pitch : PitchTrack or None
        Cut to the item: its time 0 is `start_s` in the recording.
    tonic_hz : float or None
        None if the feature does not ask for it, or the classifier is to search for it.
    audio : Path or None
        The whole recording's audio; the item runs from `start_s` to `end_s` in it.
    histograms : mapping of str to ndarray, or None
        As in `Recording`.
    sections : tuple of Section
        Marked sections that overlap the item, on the item's clock.
    """

    pitch: PitchTrack | None = None
    tonic_hz: float | None = None
    audio: Path | None = None
    histograms: Mapping[str, np.ndarray] | None = None
    start_s: float = 0.0
    end_s: float | None = None
    sections: tuple[Section, ...] = ()

    @property
    def track(self) -> PitchTrack:
        """The pitch track of an item that must have one."""
        if self.pitch is None:
            raise Unusable("no pitch track")
        return self.pitch

    @property
    def reference_hz(self) -> float:
        """The tonic if it is known, else a fixed frequency from which a classifier searches."""
        return self.tonic_hz or REFERENCE_HZ

    def cents(self) -> np.ndarray:
        """Return each frame in cents above `reference_hz`, NaN where unvoiced."""
        return self.track.cents(self.reference_hz)

    def pitch_mass(self, view: str = "all") -> tuple[np.ndarray, np.ndarray | None]:
        """Return frequencies in Hz and their weights (None if equal), in no order of time.

        They are the voiced frames, or else the bins of the stored histogram named `view`.
        """
        if self.pitch is not None or self.histograms is None:
            return self.track.hz[self.track.voiced], None
        weights = self.histograms[view]
        # Just under the centre, which is a bin edge of an equally fine grid centred on Sa.
        centres = (np.arange(len(weights)) + 0.499) * 1200 / len(weights)
        return cents_to_hz(centres, REFERENCE_HZ), weights


class Feature(Protocol):
    """A pure function of one item, usually a frozen dataclass whose fields are its options.

    `needs` holds `tonic` if it uses the tonic, and one of `distribution` (stored histograms
    will do), `pitch` (a track, or audio to track) and `audio`. It raises `Unusable` for an
    item that it cannot describe.
    """

    @property
    def needs(self) -> frozenset[str]: ...

    def __call__(self, item: Item) -> FeatureValue: ...
