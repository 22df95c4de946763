"""A pitch-class profile and histograms of note n-grams (Kumar, Pandya & Jawahar 2014)."""

from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from raga_bench.errors import check_number
from raga_bench.features.base import Item
from raga_bench.features.note_sequence import NoteSequence
from raga_bench.melody.distribution import folded_histogram
from raga_bench.music.cents import hz_to_cents

_LONGEST = 5
# With digits from 1 to 12, n-grams of different lengths never share an id.
_BASE = 13


@dataclass(frozen=True)
class ProfileNgrams(NoteSequence):
    """`profile`, of `bins` bins, and the `ngram_ids` that occur with their `ngram_shares`.

    The n-grams are of swaras within a phrase, from 2 up to `longest_ngram` notes long. The shares
    of each length sum to 1.
    """

    bins: int = 48
    longest_ngram: int = 4

    def __post_init__(self) -> None:
        super().__post_init__()
        check_number("bins", self.bins, least=12, most=1200, whole=True)
        check_number("longest_ngram", self.longest_ngram, least=2, most=_LONGEST, whole=True)

    def __call__(self, item: Item) -> dict[str, np.ndarray]:
        digits = super().__call__(item)["notes"].astype(np.float64) % 12 + 1
        digits = digits[np.diff(digits, prepend=np.nan) != 0]
        ids, shares = [], []
        for length in range(2, min(self.longest_ngram, len(digits)) + 1):
            codes = (sliding_window_view(digits, length) * _BASE ** np.arange(length)).sum(axis=1)
            found, counts = np.unique(codes[~np.isnan(codes)], return_counts=True)
            ids.append(found.astype(np.int32))
            shares.append(counts / max(int(counts.sum()), 1))
        hz, _ = item.pitch_mass()
        return {
            "profile": folded_histogram(hz_to_cents(hz, item.reference_hz), self.bins),
            "ngram_ids": np.concatenate(ids),
            "ngram_shares": np.concatenate(shares),
        }
