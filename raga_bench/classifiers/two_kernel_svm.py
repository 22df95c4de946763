"""An SVM on a pitch-profile kernel plus a note n-gram kernel (Kumar, Pandya & Jawahar 2014)."""

from collections.abc import Mapping
from typing import Self

import numpy as np
from scipy.sparse import csr_array
from sklearn.metrics.pairwise import euclidean_distances
from sklearn.svm import SVC

from raga_bench.classifiers.base import DetailedClassifier, Details
from raga_bench.classifiers.distances import Distances
from raga_bench.errors import UserError, check_number


class TwoKernelSVM(DetailedClassifier):
    """The kernel is `w * exp(-d1 / s1) + (1 - w) * exp(-d2 / s2)`, with `w = profile_weight`.

    `d1` is the symmetric Kullback-Leibler divergence of two profiles, and `d2` the squared
    Euclidean distance of their n-gram histograms. Each `s` is `width` times the mean of its
    distance between training items.
    """

    def __init__(self, *, profile_weight: float = 0.5, width: float = 1.0, C: float = 10.0) -> None:
        self.profile_weight = profile_weight
        self.width = width
        self.C = C

    def fit(self, X: np.ndarray, y: np.ndarray) -> Self:
        check_number("profile_weight", self.profile_weight, least=0, most=1)
        check_number("width", self.width, above=0)
        check_number("C", self.C, above=0)
        if not all(isinstance(value, Mapping) and "ngram_ids" in value for value in X):
            raise UserError("TwoKernelSVM needs feature=profile_ngrams")
        self.classes_ = np.unique(y)
        self.profiles_ = Distances(np.array([value["profile"] for value in X]), "symmetric_kl")
        self.ngrams_ = _ngram_matrix(X)
        distances = self._distances(X)
        means = distances.sum(axis=(1, 2)) / max(len(X) * (len(X) - 1), 1)
        self.scales_ = self.width * np.maximum(means, 1e-9)
        self.svm_ = None
        if len(self.classes_) > 1:
            self.svm_ = SVC(kernel="precomputed", C=self.C, break_ties=True)
            self.svm_.fit(self._combined(distances), y)
        return self

    def kernel(self, X: np.ndarray) -> np.ndarray:
        """Return the kernel between `X` and the training items, shape (len(X), n_training)."""
        return self._combined(self._distances(X))

    def predict_details(self, X: np.ndarray) -> Details:
        if self.svm_ is None:
            return {"predicted": self.classes_.repeat(len(X))}
        return {"predicted": self.svm_.predict(self.kernel(X))}

    def _distances(self, X: np.ndarray) -> np.ndarray:
        ngrams, known = _ngram_matrix(X), self.ngrams_.copy()
        n_columns = max(ngrams.shape[1], known.shape[1])
        for matrix in (ngrams, known):
            matrix.resize((matrix.shape[0], n_columns))
        profiles = np.array([value["profile"] for value in X])
        return np.array(
            [self.profiles_(profiles), euclidean_distances(ngrams, known, squared=True)]
        )

    def _combined(self, distances: np.ndarray) -> np.ndarray:
        profile, ngram = np.exp(-distances / self.scales_[:, None, None])
        return self.profile_weight * profile + (1 - self.profile_weight) * ngram


def _ngram_matrix(X: np.ndarray) -> csr_array:
    ids = np.concatenate([value["ngram_ids"] for value in X])
    shares = np.concatenate([value["ngram_shares"] for value in X])
    row_starts = np.cumsum([0, *(len(value["ngram_ids"]) for value in X)], dtype=np.int32)
    return csr_array((shares, ids, row_starts), shape=(len(X), ids.max() + 1))
