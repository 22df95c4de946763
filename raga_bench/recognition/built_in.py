"""The models that answer when none is named: a trained one for its ragas, and the catalogue's.

For each possible tonic, the catalogue model weighs the traditions. The Carnatic share is then
split between the trained model's ragas and the rest, by how well each side explains the melody.
"""

import functools
import threading
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING

import numpy as np

from raga_bench.features.base import Item
from raga_bench.music.catalogue import Raga, all_ragas
from raga_bench.recognition import catalogue_model
from raga_bench.recognition.calibration import normalised
from raga_bench.recognition.catalogue_model import CatalogueModel, likeness
from raga_bench.recognition.listening import Listening
from raga_bench.recognition.query import Candidate, Opinion, Query, best_first

if TYPE_CHECKING:
    from raga_bench.recognition.model import Model

_TONIC_FIT_WEIGHT = 0.5
# Among the trained model's ragas, the weights of its log-probabilities and of the catalogue's.
_TRAINED_WEIGHT, _CATALOGUE_WEIGHT = 0.8, 0.25
# The log-odds that a Carnatic raga is among the trained model's: an offset, and the weights of
# the catalogue's log-odds of that, of the best log-probability, of the likeness to the training
# recordings, and of the log of the minutes of melody, with which any likeness grows.
_KNOWN_WEIGHTS = np.array([0.2, 1.2, 0.7, 0.7, -0.5])
_MINUTES = (1 / 12, 5)
# Once its most confusable ragas are gone, the catalogue's choice among the rest is surer.
_REST_WEIGHT = 1.3
# The doubts about tonic, tradition and raga overlap, so their product is too modest.
_VOICED_S, _SHARPNESS = (20, 200), (1.05, 1.3)


class BuiltIn:
    """`get_trained` is called once, when a Carnatic raga is first possible; it may give None."""

    def __init__(
        self,
        get_trained: Callable[[], "Model | None"] = lambda: None,
        ragas: Sequence[Raga] | None = None,
    ) -> None:
        self.catalogue = CatalogueModel(ragas or all_ragas())
        self._index = {(r.name, r.tradition): i for i, r in enumerate(self.catalogue.ragas)}
        self._get_trained = functools.cache(get_trained)
        self._lock = threading.Lock()

    def opinion(self, query: Query) -> Opinion:
        trained = None if query.tradition == "hindustani" else self.trained()
        melody, ragas = Listening.to(query.track), self.catalogue.ragas
        excluded = np.array([query.tradition not in (None, raga.tradition) for raga in ragas])
        log_odds = np.array([self.catalogue.log_odds(melody, t.tonic_hz) for t in query.tonics])
        log_odds[:, excluded] = -np.inf
        joint = normalised(log_odds)
        models = np.full(len(ragas), catalogue_model.NAME, dtype=object)
        if trained is not None:
            known = np.array([self._index[name, "carnatic"] for name in trained.ragas])
            rest = np.setdiff1d(np.flatnonzero(self.catalogue.is_carnatic), known)
            models[known] = trained.name
            usual = np.array([trained.profiles[name] for name in trained.ragas])
            for row, odds, tonic in zip(joint, log_odds, query.tonics, strict=True):
                features = np.array([trained.experiment.feature(Item(query.track, tonic.tonic_hz))])
                carnatic = row[self.catalogue.is_carnatic].sum()
                of_known, of_rest = combined(
                    trained.classifier.predict_proba(features)[0],
                    odds[known],
                    odds[rest],
                    likeness(usual, melody.profile(tonic.tonic_hz, melody.voiced)),
                    melody.voiced_s,
                )
                row[known], row[rest] = carnatic * of_known, carnatic * of_rest
        fits = _TONIC_FIT_WEIGHT * np.logaddexp.reduce(log_odds, axis=1)
        joint *= normalised(np.log([tonic.score for tonic in query.tonics]) + fits)[:, None]
        sharpness = np.interp(np.log(melody.voiced_s), np.log(_VOICED_S), _SHARPNESS)
        probabilities = joint.sum(axis=0) ** sharpness
        probabilities /= probabilities.sum()
        candidates = [
            Candidate(raga.name, float(probability), raga.tradition, model)
            for raga, probability, model in zip(ragas, probabilities, models, strict=True)
        ]
        tonic = query.tonics[joint[:, probabilities.argmax()].argmax()]
        return Opinion(best_first(candidates), tonic.tonic_hz)

    def profile(self, raga: Candidate) -> np.ndarray | None:
        if raga.model != catalogue_model.NAME and (trained := self.trained()):
            return trained.profile(raga)
        return self.catalogue.profile(self._index[raga.name, str(raga.tradition)])

    def trained(self) -> "Model | None":
        with self._lock:
            return self._get_trained()


def combined(
    trained: np.ndarray,
    known_log_odds: np.ndarray,
    rest_log_odds: np.ndarray,
    likenesses: np.ndarray,
    voiced_s: float,
) -> tuple[np.ndarray, np.ndarray]:
    """Return probabilities for the trained model's ragas and for the rest, which sum to 1.

    `trained` holds its probabilities, and the log-odds are the catalogue model's.
    """
    known = normalised(
        _TRAINED_WEIGHT * np.log(trained + 1e-30) + _CATALOGUE_WEIGHT * known_log_odds
    )
    signs = (
        1,
        np.logaddexp.reduce(known_log_odds) - np.logaddexp.reduce(rest_log_odds),
        np.log(known.max()),
        known @ likenesses,
        np.log(np.clip(voiced_s / 60, *_MINUTES)),
    )
    is_known, is_not = normalised(np.array([_KNOWN_WEIGHTS @ signs, 0]))
    return is_known * known, is_not * normalised(_REST_WEIGHT * rest_log_odds)
