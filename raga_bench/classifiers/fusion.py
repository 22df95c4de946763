"""One Gaussian model over all views of a melody."""

from collections.abc import Mapping
from typing import Self

import numpy as np
from scipy.ndimage import gaussian_filter1d
from scipy.special import softmax

from raga_bench.classifiers.base import DetailedClassifier, Details, as_columns
from raga_bench.features.melody_views import BIN_CENTS, N_BINS

Views = Mapping[str, np.ndarray]


class Fusion(DetailedClassifier):
    """Shrinkage discriminant analysis of compressed histograms."""

    def __init__(self, *, shrinkage: float = 0.3) -> None:
        self.shrinkage = shrinkage

    def fit(self, X: np.ndarray, y: np.ndarray) -> Self:
        self.views_ = [name for name in X[0] if name != "voiced_s"]
        self.classes_, labels = np.unique(y, return_inverse=True)
        rows = np.concatenate([self._rows(value, np.array([0])) for value in X])
        means = np.array([rows[labels == c].mean(axis=0) for c in range(len(self.classes_))])
        residuals = rows - means[labels]
        variances, axes = np.linalg.eigh(residuals.T @ residuals / len(rows))
        self.whitener_ = axes / np.sqrt(variances + self.shrinkage * rows.var(axis=0).mean() + 1e-9)
        self.means_ = means @ self.whitener_
        return self

    def predict_proba(self, X: np.ndarray) -> np.ndarray:
        """Return the probability of each of `classes_`, for items whose tonic is known."""
        return np.array([softmax(self._scores(value, np.array([0]))[0]) for value in X])

    def predict_details(self, X: np.ndarray) -> Details:
        probabilities = self.predict_proba(X)
        return {
            "predicted": self.classes_[probabilities.argmax(axis=1)],
            "probability": probabilities.max(axis=1),
        }

    def joint_proba(self, value: Views) -> tuple[np.ndarray, np.ndarray]:
        """Return tonics in cents above `REFERENCE_HZ`, within an octave, and P(tonic, raga).

        `value` is one item, extracted without a tonic. The probabilities have shape
        (n_tonics, n_ragas) and sum to 1.
        """
        shifts = np.arange(N_BINS)
        return shifts * BIN_CENTS, softmax(self._scores(value, shifts))

    def search_tonic(self, X: np.ndarray, known_ragas: np.ndarray | None = None) -> Details:
        rows = []
        for index, value in enumerate(X):
            cents, joint = self.joint_proba(value)
            ragas = joint.sum(axis=0)
            best = ragas.argmax()
            if known_ragas is not None:
                best = (self.classes_ == known_ragas[index]).argmax()
            rows.append((self.classes_[best], cents[joint[:, best].argmax()], ragas[best]))
        return as_columns(("predicted", "tonic_cents", "probability"), rows)

    def _rows(self, value: Views, shifts: np.ndarray) -> np.ndarray:
        shares = np.concatenate([value[name] for name in self.views_]).astype(float)
        levels = np.log(gaussian_filter1d(shares, 1.0, mode="wrap") * N_BINS + 0.1)
        order = (shifts[:, None] + np.arange(0, N_BINS, 2)) % N_BINS
        return levels[:, order].transpose(1, 0, 2).reshape(len(shifts), -1)

    def _scores(self, value: Views, shifts: np.ndarray) -> np.ndarray:
        rows = self._rows(value, shifts) @ self.whitener_
        distances = ((rows[:, None] - self.means_) ** 2).sum(axis=2)
        return -20 * np.log(distances + 1e-9)
