"""Where a run gets each recording's tonic."""

from dataclasses import dataclass

import numpy as np

from raga_bench.cache import Arrays, cached
from raga_bench.corpora.recording import Recording
from raga_bench.errors import check_choice, check_flag, check_number
from raga_bench.evaluation.sources import source_key
from raga_bench.features.base import Item
from raga_bench.fingerprint import code_digest, digest


@dataclass(frozen=True)
class Tonic:
    """The `tonic` config group.

    Attributes
    ----------
    mode : {"annotated", "estimated", "unknown"}
        For test items. With `unknown` the classifier searches for it.
    train : {"annotated", "estimated"}
        For training items.
    missing : {"auto", "skip", "estimate"}
        What becomes of a recording that lacks an annotation. `auto` estimates if the dataset
        has no annotations at all, and otherwise skips.
    precision_cents : float
        A tonic that was estimated or searched for is right if its pitch class is this close.
    raga_known : bool
        Give the classifier the raga, and score only its search for the tonic.
    """

    mode: str = "annotated"
    train: str = "annotated"
    missing: str = "auto"
    precision_cents: float = 50.0
    raga_known: bool = False

    def __post_init__(self) -> None:
        check_choice("tonic.mode", self.mode, ("annotated", "estimated", "unknown"))
        check_choice("tonic.train", self.train, ("annotated", "estimated"))
        check_choice("tonic.missing", self.missing, ("auto", "skip", "estimate"))
        check_number("tonic.precision_cents", self.precision_cents, above=0, most=600)
        check_flag("tonic.raga_known", self.raga_known)


def estimated_tonic_hz(recording: Recording) -> float:
    """Return the likeliest tonic of a whole recording, without looking at its labels."""

    def compute() -> Arrays:
        from raga_bench.audio.tonic import estimate_tonic
        from raga_bench.melody.tonic import tonic_from_distribution

        if recording.pitch is None and recording.histograms is not None:
            hz, weights = Item(histograms=recording.histograms).pitch_mass("stable")
            candidates = tonic_from_distribution(hz, np.asarray(weights))
        else:
            track = recording.pitch.load() if recording.pitch else None
            candidates = estimate_tonic(track, recording.audio)
        return {"tonic_hz": np.array(candidates[0].tonic_hz)}

    key = digest(source_key(recording, with_audio=True), code_digest(estimated_tonic_hz))
    return float(cached("tonics", key, compute)["tonic_hz"])
