import itertools
import statistics

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from raga_bench.melody.ratio_notes import commonest_notes, nearest_ratio
from raga_bench.music.swaras import JUST_RATIOS


def test_notes_keep_their_octave_and_silence():
    # 25/24 and 9/8 meet at 137 cents, and 15/8 and 2 at 1144.
    cents = np.array([136, 138, 1143, 1145, -500, 1900, np.nan])
    np.testing.assert_equal(nearest_ratio(cents, JUST_RATIOS), [1, 2, 11, 12, -5, 19, np.nan])


@given(
    st.lists(st.sampled_from([-3.0, 0.0, 7.0, np.nan]), max_size=30), st.sets(st.integers(0, 35))
)
def test_each_span_takes_its_mode(labels, starts):
    starts = sorted(starts)
    spans = [
        [label for label in labels[first:last] if not np.isnan(label)]
        for first, last in itertools.pairwise([*starts, 99])
    ]
    expected = [min(statistics.multimode(span)) for span in spans if span]
    assert commonest_notes(np.array(labels), np.array(starts)).tolist() == expected
