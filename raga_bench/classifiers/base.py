"""What the project's classifiers share."""

from collections.abc import Iterable, Mapping, Sequence

import numpy as np
from sklearn.base import BaseEstimator, ClassifierMixin

from raga_bench.errors import UserError
from raga_bench.music.catalogue import Raga

#: Columns for predictions.csv, one value per item. `predicted` is always among them.
Details = dict[str, np.ndarray]
#: The catalogue's entry for each label that has one.
Ragas = Mapping[str, Raga]


class DetailedClassifier(ClassifierMixin, BaseEstimator):
    """A scikit-learn classifier that also says how it decided."""

    def predict_details(self, X: np.ndarray) -> Details:
        raise NotImplementedError

    def predict(self, X: np.ndarray) -> np.ndarray:
        return self.predict_details(X)["predicted"]


def as_columns(names: Sequence[str], rows: Iterable[Sequence[object]]) -> Details:
    """Turn one tuple per item into named columns."""
    return dict(zip(names, map(np.array, zip(*rows, strict=True)), strict=True))


def as_distributions(X: np.ndarray, classifier: object) -> np.ndarray:
    """Return `X` as floats, or refuse a feature that is not one distribution per item."""
    X = np.asarray(X)
    if X.dtype == object or X.ndim < 2 or X.min() < 0:
        raise UserError(
            f"{type(classifier).__name__} needs a feature that gives one distribution per item"
        )
    return X.astype(np.float64, copy=False)
