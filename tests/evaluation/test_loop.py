from dataclasses import dataclass, replace
from typing import ClassVar

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from sklearn.base import BaseEstimator
from sklearn.neighbors import KNeighborsClassifier

from raga_bench.classifiers.distribution_knn import DistributionKNN
from raga_bench.corpora.recording import Dataset, Recording, Section
from raga_bench.errors import Unusable, UserError
from raga_bench.evaluation.experiment import Experiment
from raga_bench.evaluation.loop import evaluate
from raga_bench.evaluation.metrics import score
from raga_bench.evaluation.segments import Segments
from raga_bench.evaluation.splitters import (
    TRAIN_ONLY,
    CrossCorpus,
    Grouped,
    Holdout,
    KFold,
    LeaveOneOut,
    Published,
)
from raga_bench.evaluation.tonics import Tonic
from raga_bench.features.koduri_profile import KoduriProfile
from raga_bench.features.pitch_distribution import PitchDistribution
from raga_bench.fingerprint import digest
from raga_bench.melody.track import PitchTrack

SCALES = {"a": (0, 0, 2, 4, 7, 9), "b": (0, 0, 1, 5, 7, 8), "c": (0, 0, 3, 5, 6, 10)}


@dataclass(frozen=True)
class Notes:
    """Twelve seconds that cycle through `semitones`."""

    semitones: tuple
    tonic_hz: float

    def load(self):
        steps = np.resize(np.repeat(self.semitones, 10), 1200)
        return PitchTrack(self.tonic_hz * 2 ** (steps / 12), 0.01)

    def content_id(self):
        return digest(self.semitones, self.tonic_hz)

    cache_key = content_id


def corpus(lowest_hz=130.0):
    return Dataset(
        "toy",
        tuple(
            Recording(
                f"{raga}{i}",
                raga,
                artist=f"artist{i // 2}",
                tonic_hz=lowest_hz + 7 * i,
                pitch=Notes(scale, lowest_hz + 7 * i),
                fold=i % 3,
            )
            for raga, scale in SCALES.items()
            for i in range(6)
        ),
        group_by="artist",
    )


def with_changes(dataset, **changes):
    changed = (replace(r, **changes.get(r.id, {})) for r in dataset.recordings)
    return replace(dataset, recordings=tuple(changed))


def plain(**options):
    return Experiment(**{"feature": PitchDistribution(), "classifier": DistributionKNN()} | options)


class Spy(BaseEstimator):
    trained_on: ClassVar[list] = []

    def fit(self, X, y, recordings, groups):
        self.trained_on.append((set(recordings), set(groups)))
        return self

    def predict(self, X):
        return ["a"] * len(X)


def overlaps(splitter):
    Spy.trained_on.clear()
    outcome = evaluate(plain(classifier=Spy(), segments=Segments(3, 1.5)), corpus(), splitter)
    folds = [fold for _, fold in outcome.predictions.groupby("fold")]
    pairs = list(zip(Spy.trained_on, folds, strict=True))
    recordings = sum(len(seen[0] & set(fold["recording"])) for seen, fold in pairs)
    return recordings, sum(len(seen[1] & set(fold["group"])) for seen, fold in pairs), outcome


@pytest.mark.parametrize(
    "splitter", [LeaveOneOut(), KFold(4), Holdout(), Published(), Grouped(), Grouped(n_folds=2)]
)
def test_no_recording_or_group_is_on_both_sides(splitter):
    n_recordings, n_groups, outcome = overlaps(splitter)
    assert n_recordings == 0
    assert (n_groups == 0) == isinstance(splitter, Grouped)
    assert not outcome.leaky
    assert len(outcome.predictions) == 7 * (6 if isinstance(splitter, Holdout) else 18)


@pytest.mark.parametrize("splitter", [KFold(4, leaky=True), Holdout(leaky=True)])
def test_a_leaky_protocol_parts_recordings_and_is_marked(splitter):
    n_recordings, _, outcome = overlaps(splitter)
    assert n_recordings > 0
    assert outcome.leaky


@given(st.lists(st.integers(2, 15), min_size=2, max_size=6), st.integers(2, 12), st.integers(0, 99))
def test_folds_are_stratified(sizes, n_folds, seed):
    units = [Recording(f"{r}-{i}", str(r)) for r, size in enumerate(sizes) for i in range(size)]
    ragas = np.repeat(range(len(sizes)), sizes)
    folds, held = KFold(n_folds).folds(units, None, seed), Holdout().folds(units, None, seed)
    for raga in range(len(sizes)):
        assert np.ptp(np.bincount(folds[ragas == raga], minlength=n_folds)) <= 1
        assert set(held[ragas == raga]) == {TRAIN_ONLY, 0}


def test_the_seed_moves_the_folds():
    folds = [list(KFold(3).folds(corpus().recordings, None, seed)) for seed in (0, 0, 1)]
    assert folds[0] == folds[1] != folds[2]


def test_unusable_recordings_are_named():
    dataset = with_changes(
        corpus(),
        a0={"tonic_hz": None},
        a1={"pitch": Notes((np.nan,), 100.0)},
        b0={"raga": "lonely"},
        c0={"artist": None},
    )
    outcome = evaluate(plain(), dataset, Grouped())
    assert {s.recording: s.reason for s in outcome.skipped} == {
        "a0": "no tonic",
        "a1": "no voiced frames",
        "b0": "the only usable recording of its raga",
        "c0": "no artist",
    }
    assert len(outcome.predictions) == 14
    assert outcome.predictions["correct"].all()


def test_a_tonic_free_method_keeps_recordings_without_a_tonic_unless_told():
    dataset = with_changes(corpus(), a0={"tonic_hz": None})
    assert not evaluate(plain(feature=KoduriProfile()), dataset, KFold(2)).skipped
    assert evaluate(plain(feature=KoduriProfile(), only_with_tonic=True), dataset, KFold(2)).skipped


def test_a_run_says_when_it_had_to_estimate_tonics():
    one = with_changes(corpus(), a0={"tonic_hz": None})
    every = with_changes(corpus(), **{r.id: {"tonic_hz": None} for r in corpus().recordings})
    assert evaluate(plain(), one, KFold(2)).tonic == "annotated"
    assert evaluate(plain(), every, KFold(2)).tonic == "estimated"
    assert (
        evaluate(plain(tonic=Tonic(missing="estimate")), one, KFold(2)).tonic == "partly estimated"
    )
    with pytest.raises(UserError, match="Try tonic=estimated"):
        evaluate(plain(tonic=Tonic(missing="skip")), every, KFold(2))


def test_an_unknown_tonic_is_found_and_scored():
    tonic = Tonic("unknown", precision_cents=15)
    outcome = evaluate(plain(feature=PitchDistribution(10, 10), tonic=tonic), corpus(), KFold(2))
    metrics = score(outcome.predictions, tonic)
    assert (metrics["accuracy"], metrics["tonic_accuracy"], metrics["joint_accuracy"]) == (1, 1, 1)
    wrong = with_changes(corpus(), a0={"tonic_hz": 195.0, "fold": 0})
    errors = evaluate(plain(tonic=tonic), wrong, Published()).predictions["tonic_error_cents"]
    assert abs(errors[0]) == pytest.approx(498, abs=25)


def test_mismatches_are_refused():
    with pytest.raises(UserError, match="cannot search for the tonic"):
        plain(classifier=KNeighborsClassifier(), tonic=Tonic("unknown"))
    histograms = {"pitch": None, "histograms": {"all": np.ones(120)}}
    only_histograms = with_changes(corpus(), **{r.id: histograms for r in corpus().recordings})
    with pytest.raises(UserError, match="no pitch track or audio"):
        evaluate(plain(feature=KoduriProfile("P1")), only_histograms, KFold())
    with pytest.raises(UserError, match="names no work"):
        evaluate(plain(), corpus(), Grouped("work"))


def test_cross_corpus_drops_what_is_shared_or_unknown():
    train = with_changes(corpus(), a0={"mbid": "x"})
    copy = {"pitch": train.recordings[1].pitch, "tonic_hz": train.recordings[1].tonic_hz}
    test = with_changes(corpus(201.0), a0={"mbid": "x"}, a1=copy, b0={"raga": "new"})
    outcome = evaluate(plain(), train, CrossCorpus(test))
    assert {s.recording for s in outcome.skipped} == {"a0", "a1", "b0"}
    assert (len(outcome.predictions), outcome.leaky) == (15, False)
    assert evaluate(plain(), train, CrossCorpus(test, shared="keep")).leaky


def test_one_name_in_two_traditions_is_two_ragas():
    changes = {f"a{i}": {"raga": "Todi", "tradition": "carnatic"} for i in range(6)}
    changes |= {f"b{i}": {"raga": "Todi", "tradition": "hindustani"} for i in range(6)}
    predictions = evaluate(plain(), with_changes(corpus(), **changes), KFold(2)).predictions
    assert set(predictions["true"]) == {"Todi (Carnatic)", "Todi (Hindustani)", "c"}


def test_segments_and_portions():
    track = PitchTrack(np.r_[np.full(50, np.nan), np.full(950, 200.0)], 0.1)
    assert Segments(30).spans(track) == [(0, 30), (30, 60), (60, 90)]
    assert Segments(60, 20).spans(track) == [(0, 60), (20, 80), (40, 100)]
    assert Segments(180).spans(track) == [(0, 100)]
    assert Segments(5, limit=2).spans(track) == [(25, 30), (75, 80)]
    assert Segments(portions=["initial", "later"]).spans(track) == [(5, 35), (35, 100)]
    assert Segments(portions="pallavi").spans(track, [Section("pallavi", 40, 50)]) == [(40, 50)]
    with pytest.raises(Unusable, match="no pallavi"):
        Segments(portions="pallavi").spans(track)
