"""The models that answer when none is named: a trained one for its ragas, and the catalogue's.

For each possible tonic, the catalogue model weighs the traditions. The Carnatic share is then
split between the trained model's ragas and the rest, by how well the two models agree.
"""

import functools
import threading
from collections.abc import Callable
from typing import TYPE_CHECKING

import numpy as np

from raga_bench.features.base import Item
from raga_bench.recognition import catalogue_model
from raga_bench.recognition.calibration import normalised
from raga_bench.recognition.catalogue_model import CatalogueModel
from raga_bench.recognition.listening import Listening
from raga_bench.recognition.query import Candidate, Opinion, Query, best_first

if TYPE_CHECKING:
    from raga_bench.recognition.model import Model

_TONIC_FIT_WEIGHT = 0.5


class BuiltIn:
    """`get_trained` is called once, when a Carnatic raga is first possible; it may give None."""

    def __init__(self, get_trained: Callable[[], "Model | None"] = lambda: None) -> None:
        self.catalogue = CatalogueModel()
        self._index = {(r.name, r.tradition): i for i, r in enumerate(self.catalogue.ragas)}
        self._get_trained = functools.cache(get_trained)
        self._lock = threading.Lock()

    def opinion(self, query: Query) -> Opinion:
        trained = None if query.tradition == "hindustani" else self._trained()
        melody, ragas = Listening.to(query.track), self.catalogue.ragas
        excluded = np.array([query.tradition not in (None, raga.tradition) for raga in ragas])
        log_odds = np.array([self.catalogue.log_odds(melody, t.tonic_hz) for t in query.tonics])
        log_odds[:, excluded] = -np.inf
        joint = normalised(log_odds)
        models = np.full(len(ragas), catalogue_model.NAME, dtype=object)
        if trained is not None:
            known = self._places(trained)
            models[known] = trained.name
            for row, tonic in zip(joint, query.tonics, strict=True):
                self._share_out(row, known, trained, Item(query.track, tonic.tonic_hz))
        fits = _TONIC_FIT_WEIGHT * np.logaddexp.reduce(log_odds, axis=1)
        joint *= normalised(np.log([tonic.score for tonic in query.tonics]) + fits)[:, None]
        probabilities = joint.sum(axis=0)
        candidates = [
            Candidate(raga.name, float(probability), raga.tradition, model)
            for raga, probability, model in zip(ragas, probabilities, models, strict=True)
        ]
        tonic = query.tonics[joint[:, probabilities.argmax()].argmax()]
        return Opinion(best_first(candidates), tonic.tonic_hz)

    def profile(self, raga: Candidate) -> np.ndarray | None:
        if raga.model != catalogue_model.NAME and (trained := self._trained()):
            return trained.profile(raga)
        return self.catalogue.profile(self._index[raga.name, str(raga.tradition)])

    def _trained(self) -> "Model | None":
        with self._lock:
            return self._get_trained()

    def _places(self, trained: "Model") -> np.ndarray:
        return np.array([self._index[str(n), "carnatic"] for n in trained.classifier.classes_])

    def _share_out(self, row: np.ndarray, known: np.ndarray, trained: "Model", item: Item) -> None:
        X = np.array([trained.experiment.feature(item)])
        row[known] = row[known].sum() * trained.classifier.predict_proba(X)[0]
