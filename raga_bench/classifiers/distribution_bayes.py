"""The Bayes classifiers of Chordia & Şentürk (2013)."""

from typing import Any, Self

import numpy as np
from sklearn.mixture import GaussianMixture
from sklearn.neighbors import KernelDensity

from raga_bench.classifiers.base import DetailedClassifier, Details, as_columns, as_distributions
from raga_bench.classifiers.tonic_candidates import check_candidates, tonic_candidates
from raga_bench.errors import check_choice, check_number


class DistributionBayes(DetailedClassifier):
    """One density per raga, weighted by the raga's share of the training items.

    Parameters
    ----------
    density : {"gaussian", "gmm", "parzen"}
        A diagonal Gaussian, a mixture of up to `n_components` of them, or a Parzen window.
    variance_floor : float
        Added to every variance, as a share of the mean variance over bins and training items.
    candidates, n_peaks, peak_ratio
        The tonics that `search_tonic` tries; see `tonic_candidates`.
    """

    def __init__(
        self,
        *,
        density: str = "gaussian",
        n_components: int = 7,
        variance_floor: float = 0.01,
        candidates: str = "all",
        n_peaks: int | None = 7,
        peak_ratio: float = 0.15,
        random_state: int | None = None,
    ) -> None:
        self.density = density
        self.n_components = n_components
        self.variance_floor = variance_floor
        self.candidates = candidates
        self.n_peaks = n_peaks
        self.peak_ratio = peak_ratio
        self.random_state = random_state

    def fit(self, X: np.ndarray, y: np.ndarray) -> Self:
        check_choice("density", self.density, ("gaussian", "gmm", "parzen"))
        check_number("n_components", self.n_components, least=1, whole=True)
        check_number("variance_floor", self.variance_floor, above=0)
        check_candidates(self.candidates, self.n_peaks, self.peak_ratio)
        X = as_distributions(X, self).reshape(len(X), -1)
        self.classes_, labels, counts = np.unique(y, return_inverse=True, return_counts=True)
        self.log_priors_ = np.log(counts / counts.sum())
        variance = max(float(X.var(axis=0).mean()), 1e-12)
        self.models_ = [self._fit_density(X[labels == i], variance) for i in range(len(counts))]
        return self

    def predict_details(self, X: np.ndarray) -> Details:
        scores = self._log_joint(as_distributions(X, self).reshape(len(X), -1))
        return {"predicted": self.classes_[scores.argmax(axis=1)]}

    def search_tonic(self, X: np.ndarray, known_ragas: np.ndarray | None = None) -> Details:
        """Return the likeliest pair of candidate tonic and raga."""
        rows = []
        for index, value in enumerate(X):
            cents, views = tonic_candidates(value, self.candidates, self.n_peaks, self.peak_ratio)
            scores = self._log_joint(views)
            if known_ragas is not None:
                scores[:, self.classes_ != known_ragas[index]] = -np.inf
            candidate, label = np.unravel_index(scores.argmax(), scores.shape)
            rows.append((self.classes_[label], cents[candidate]))
        return as_columns(("predicted", "tonic_cents"), rows)

    def _fit_density(self, X: np.ndarray, variance: float) -> Any:
        if self.density == "parzen":
            # Scott's rule, scaled to the spread of the data.
            width = np.sqrt(variance) * len(X) ** (-1 / (X.shape[1] + 4))
            return KernelDensity(bandwidth=width, leaf_size=len(X)).fit(X)
        n_components = self.n_components if self.density == "gmm" else 1
        mixture = GaussianMixture(
            min(n_components, len(np.unique(X, axis=0))),
            covariance_type="diag",
            reg_covar=self.variance_floor * variance,
            random_state=self.random_state,
        )
        # scikit-learn wants two samples; a doubled one gives the same fit.
        return mixture.fit(X if len(X) > 1 else np.repeat(X, 2, axis=0))

    def _log_joint(self, X: np.ndarray) -> np.ndarray:
        return np.column_stack([m.score_samples(X) for m in self.models_]) + self.log_priors_
