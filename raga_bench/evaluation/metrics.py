"""Metrics, all computed from the table of predictions."""

from statistics import NormalDist
from typing import Any

import numpy as np
import pandas as pd

from raga_bench.evaluation.tonics import Tonic

_Z = NormalDist().inv_cdf(0.975)
_RESAMPLES = 1000


def score(predictions: pd.DataFrame, tonic: Tonic) -> dict[str, Any]:
    """Return the metrics of a run. Intervals are 95%, and take the recording as the unit."""
    recordings = predictions["recording"].to_numpy()
    metrics: dict[str, Any] = {"task": "tonic" if tonic.raga_known else "raga"}
    metrics |= _rate("accuracy", predictions["correct"].to_numpy(), recordings)
    if tonic.raga_known:
        metrics["macro_f1"] = None
    else:
        metrics["macro_f1"], metrics["macro_f1_ci"] = macro_f1(predictions)
        metrics["recording_accuracy"] = _by_vote(predictions)
        metrics["majority_accuracy"] = float(predictions["true"].value_counts(normalize=True).max())
    if "tonic_error_cents" in predictions and predictions["tonic_error_cents"].notna().any():
        known = predictions[predictions["tonic_error_cents"].notna()]
        right = known["tonic_error_cents"].abs().to_numpy() <= tonic.precision_cents
        units = known["recording"].to_numpy()
        metrics |= _rate("tonic_accuracy", right, units)
        if not tonic.raga_known:
            metrics |= _rate("joint_accuracy", right & known["correct"].to_numpy(), units)
        metrics["tonic_precision_cents"] = tonic.precision_cents
    return metrics | {
        "n_items": len(predictions),
        "n_recordings": predictions["recording"].nunique(),
        "n_ragas": predictions["true"].nunique(),
        "n_folds": predictions["fold"].nunique(),
    }


def rate_interval(right: np.ndarray, recordings: np.ndarray) -> list[float]:
    """Return the Wilson interval of the share of items that are `right`.

    Items of one recording tend to fail together, so the sample size is the effective one:
    between the number of recordings and of items, by the variance among recordings.
    """
    units = pd.factorize(recordings)[0]
    sizes, hits = np.bincount(units), np.bincount(units, right)
    rate = hits.sum() / sizes.sum()
    variance = ((hits - rate * sizes) ** 2).sum() / sizes.sum() ** 2
    n = min(rate * (1 - rate) / variance, sizes.sum()) if variance > 1e-15 else len(sizes)
    centre = (rate + _Z**2 / (2 * n)) / (1 + _Z**2 / n)
    half = _Z * np.sqrt(rate * (1 - rate) / n + _Z**2 / (4 * n**2)) / (1 + _Z**2 / n)
    return [float(np.clip(centre - half, 0, rate)), float(np.clip(centre + half, rate, 1))]


def macro_f1(predictions: pd.DataFrame) -> tuple[float, list[float]]:
    """Return the mean F1 over the ragas that were tested, and its bootstrap interval."""
    units, names = pd.factorize(predictions["recording"])
    true, ragas = pd.factorize(predictions["true"])
    predicted = ragas.get_indexer(predictions["predicted"])
    actual, claimed, hits = np.zeros((3, len(names), len(ragas)))
    np.add.at(actual, (units, true), 1)
    np.add.at(claimed, (units, predicted), predicted >= 0)
    np.add.at(hits, (units, true), true == predicted)
    weights = np.random.default_rng(0).multinomial(
        len(names), np.full(len(names), 1 / len(names)), _RESAMPLES + 1
    )
    weights[0] = 1
    resampled = weights.astype(float)
    present = resampled @ actual > 0
    f1 = 2 * (resampled @ hits) / np.maximum(resampled @ (actual + claimed), 1)
    means = f1.sum(axis=1) / present.sum(axis=1)
    return float(means[0]), np.quantile(means[1:], [0.025, 0.975]).tolist()


def _rate(name: str, right: np.ndarray, recordings: np.ndarray) -> dict[str, Any]:
    return {name: float(right.mean()), f"{name}_ci": rate_interval(right, recordings)}


def _by_vote(predictions: pd.DataFrame) -> float:
    """Return the accuracy of each recording's majority vote; a tie earns its share."""
    votes = predictions.groupby(["recording", "predicted"])["correct"].agg(["size", "max"])
    leading = votes[votes["size"] == votes.groupby("recording")["size"].transform("max")]
    return float(leading.groupby("recording")["max"].mean().mean())
