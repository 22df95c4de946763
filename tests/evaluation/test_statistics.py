import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import permutation_test

from raga_bench.evaluation.statistics import holm, paired_test, recording_scores


def test_right_or_wrong_recordings_give_mcnemars_exact_test():
    first, second = pd.Series([1] * 9 + [0] + [1] * 10), pd.Series([0] * 9 + [1] + [1] * 10)
    test = paired_test(first, second)
    assert (test.n, test.difference, test.p_value) == (20, 0.4, pytest.approx(2 * 11 / 1024))
    assert 0 < test.low < 0.4 < test.high


def test_shares_give_the_sign_flip_test():
    differences = np.random.default_rng(0).normal(0.1, 0.3, 12)
    exact = permutation_test([differences], np.mean, permutation_type="samples").pvalue
    found = paired_test(pd.Series(differences), pd.Series(np.zeros(12))).p_value
    assert found == pytest.approx(exact, abs=0.01)


def test_more_segments_of_a_recording_are_no_more_evidence():
    def scores(correct, repeats):
        table = pd.DataFrame({"recording": range(len(correct)), "correct": correct})
        return recording_scores(pd.concat([table] * repeats))

    first, second = [True] * 4 + [False], [False] * 5
    assert paired_test(scores(first, 50), scores(second, 50)).p_value == 0.125


def test_holms_worked_example():
    assert holm([0.01, 0.04, 0.03, 0.005]) == pytest.approx([0.03, 0.06, 0.06, 0.02])


@given(st.lists(st.tuples(st.floats(0, 1), st.floats(0, 1)), min_size=2, max_size=8))
def test_swapping_the_runs_mirrors_the_result(pairs):
    first, second = map(pd.Series, zip(*pairs, strict=True))
    forth, back = paired_test(first, second), paired_test(second, first)
    assert (forth.low, forth.p_value) == pytest.approx((-back.high, back.p_value))
