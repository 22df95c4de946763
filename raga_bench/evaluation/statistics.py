"""Paired comparisons, with the recording as the unit."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import stats

ALPHA = 0.05
_SIGN_FLIPS = 20_000
_FLIPS_AT_ONCE = 500


@dataclass(frozen=True)
class Paired:
    """The mean of `n` paired differences, its 95% interval, and a two-sided p-value."""

    n: int
    difference: float
    low: float
    high: float
    p_value: float


def recording_scores(predictions: pd.DataFrame) -> pd.Series:
    """Return the share of each recording's items that are right."""
    return predictions.groupby("recording")["correct"].mean()


def paired_test(first: pd.Series, second: pd.Series) -> Paired:
    """Compare two runs' scores on the recordings that both have.

    The test flips the signs of the differences. Where each recording is simply right or wrong,
    that is McNemar's exact test, and is computed as such.
    """
    differences = (first - second).dropna().to_numpy(dtype=float)
    n = len(differences)
    if n < 2:
        return Paired(n, float(differences.sum()), -1.0, 1.0, 1.0)
    # Half a recording won and half lost, so that agreement on a few is not taken for certainty.
    variance = (((differences - differences.mean()) ** 2).sum() + 1) / (n - 1)
    half = stats.t.ppf(1 - ALPHA / 2, n - 1) * np.sqrt(variance / n)
    low, high = np.clip(differences.mean() + np.array([-half, half]), -1, 1)
    return Paired(n, float(differences.mean()), float(low), float(high), _p_value(differences))


def holm(p_values: Sequence[float]) -> list[float]:
    """Adjust p-values so that the chance of any false finding among them stays under the level."""
    order = np.argsort(p_values)
    adjusted = np.empty(len(order))
    steps = np.asarray(p_values, dtype=float)[order] * np.arange(len(order), 0, -1)
    adjusted[order] = np.minimum(np.maximum.accumulate(steps), 1)
    return adjusted.tolist()


def _p_value(differences: np.ndarray) -> float:
    moved = differences[np.abs(differences) > 1e-12]
    if not len(moved):
        return 1.0
    if np.allclose(np.abs(moved), abs(moved[0])):
        return float(stats.binomtest(int((moved > 0).sum()), len(moved)).pvalue)
    random = np.random.default_rng(0)
    as_extreme = 0
    for _ in range(_SIGN_FLIPS // _FLIPS_AT_ONCE):
        sums = (2.0 * random.integers(2, size=(_FLIPS_AT_ONCE, len(moved))) - 1) @ moved
        as_extreme += int((np.abs(sums) >= abs(moved.sum()) - 1e-9).sum())
    return (as_extreme + 1) / (_SIGN_FLIPS + 1)
