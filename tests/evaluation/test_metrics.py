import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import binomtest
from sklearn.metrics import f1_score

from raga_bench.evaluation.metrics import rate_interval, score
from raga_bench.evaluation.tonics import Tonic


def table(true, predicted, recordings):
    rows = pd.DataFrame({"recording": recordings, "fold": 0, "true": true, "predicted": predicted})
    return rows.assign(correct=rows["true"] == rows["predicted"])


@given(st.integers(0, 40), st.integers(1, 9))
def test_interval_is_wilsons_and_repeating_items_does_not_narrow_it(n_right, repeats):
    right = np.arange(40) < n_right
    expected = binomtest(n_right, 40).proportion_ci(method="wilson")
    found = rate_interval(np.repeat(right, repeats), np.repeat(np.arange(40), repeats))
    assert found == pytest.approx([expected.low, expected.high], abs=1e-9)


@given(st.lists(st.tuples(st.sampled_from("abc"), st.sampled_from("abcd")), min_size=1))
def test_macro_f1_is_scikit_learns(pairs):
    true, predicted = zip(*pairs, strict=True)
    expected = f1_score(true, predicted, labels=sorted(set(true)), average="macro")
    metrics = score(table(true, predicted, range(len(true))), Tonic())
    assert metrics["macro_f1"] == pytest.approx(expected)


def test_recordings_are_decided_by_vote_and_a_tie_earns_half():
    metrics = score(table(list("aaabb"), list("aabab"), [1, 1, 1, 2, 2]), Tonic())
    assert (metrics["accuracy"], metrics["recording_accuracy"]) == (0.6, 0.75)
    assert (metrics["n_items"], metrics["n_recordings"], metrics["n_ragas"]) == (5, 2, 2)
