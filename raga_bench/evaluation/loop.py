"""The one loop behind every evaluation."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from raga_bench.classifiers.base import Details
from raga_bench.corpora.recording import Dataset, Skipped
from raga_bench.errors import UserError
from raga_bench.evaluation.experiment import Experiment, group_of
from raga_bench.evaluation.items import Items, Selection, with_distinct_labels
from raga_bench.evaluation.sources import content_id
from raga_bench.evaluation.splitters import TRAIN_ONLY, CrossCorpus, Splitter
from raga_bench.music.cents import REFERENCE_HZ, cents_to_hz, hz_to_cents, wrap_cents
from raga_bench.progress import progress


@dataclass(frozen=True, eq=False)
class Outcome:
    """One row of `predictions` per test item, and what a reader must know to judge them."""

    predictions: pd.DataFrame
    skipped: list[Skipped]
    notes: list[str]
    tonic: str
    leaky: bool
    synthetic: bool


@dataclass(frozen=True, eq=False)
class _Split:
    train: Items
    train_folds: np.ndarray
    test: Items
    test_folds: np.ndarray
    selections: Sequence[Selection]
    leaky: bool


def evaluate(
    experiment: Experiment, dataset: Dataset, splitter: Splitter, *, workers: int | None = None
) -> Outcome:
    """Fit a fresh classifier for each fold on the items of all other folds, and test it."""
    splitter.check(dataset)
    group_by = splitter.group_by(dataset)
    if isinstance(splitter, CrossCorpus):
        split = _across(experiment, dataset, splitter, workers)
    else:
        split = _within(experiment, dataset, splitter, workers)
    true = np.array([source.raga for source in split.test.sources])
    fit = _fitter(experiment, split.train, group_by)
    answers = []
    folds = np.unique(split.test_folds[split.test_folds != TRAIN_ONLY])
    for fold in progress(folds, "folds", len(folds)):
        model = fit(np.flatnonzero(split.train_folds != fold))
        test = np.flatnonzero(split.test_folds == fold)
        known_ragas = true[test] if experiment.tonic.raga_known else None
        answers.append((test, experiment.predict(model, split.test.X[test], known_ragas)))
    if not answers:
        raise UserError("this evaluation leaves no item to test")
    test_group_by = splitter.group_by(split.selections[-1].dataset)
    return Outcome(
        predictions=_predictions(experiment, split, answers, test_group_by),
        skipped=[skipped for selection in split.selections for skipped in selection.skipped],
        notes=[note for selection in split.selections for note in selection.notes],
        tonic=_tonic_source(experiment, split.test),
        leaky=split.leaky,
        synthetic=any(selection.dataset.synthetic for selection in split.selections),
    )


def _tonic_source(experiment: Experiment, test: Items) -> str:
    """Say where the test items' tonics came from, which may not be where the config asked."""
    if not experiment.uses_tonic:
        return "not used"
    is_annotated = [source.tonic_hz is not None for source in test.sources]
    if experiment.tonic.mode != "annotated" or all(is_annotated):
        return experiment.tonic.mode
    return "partly estimated" if any(is_annotated) else "estimated"


def _fitter(
    experiment: Experiment, items: Items, group_by: str | None
) -> Callable[[np.ndarray], Any]:
    """Return a function from the indices of training items to a classifier fitted on them.

    One that only stores its items is fitted once. A subclass might learn more, so it is not.
    """
    if "restricted_to" in vars(type(experiment.classifier)):
        return experiment.fit(items.X, items.sources, group_by).restricted_to
    return lambda own: experiment.fit(items.X[own], [items.sources[i] for i in own], group_by)


def _within(
    experiment: Experiment, dataset: Dataset, splitter: Splitter, workers: int | None
) -> _Split:
    selection = Selection(with_distinct_labels([dataset])[0])
    group_by = splitter.group_by(dataset)

    def drop_what_cannot_be_split() -> None:
        selection.drop(splitter.left_out(selection.recordings, group_by))
        _check_two_ragas(selection)

    selection.screen(experiment, sides=(False, True))
    drop_what_cannot_be_split()
    selection.extract(experiment, sides=(False, True), workers=workers)
    drop_what_cannot_be_split()
    _note_copies(selection)
    train, test = selection.items(testing=False), selection.items(testing=True)
    # A unit is a recording or, in a leaky protocol, one stretch of it.
    keys = [
        (source.id, span.tobytes() if splitter.leaky else b"")
        for items in (train, test)
        for source, span in zip(items.sources, items.spans_s, strict=True)
    ]
    units = dict(zip(keys, train.sources + test.sources, strict=True))
    assigned = splitter.folds(list(units.values()), group_by, experiment.seed)
    fold_of = dict(zip(units, assigned, strict=True))
    train_folds, test_folds = np.split(np.array([fold_of[key] for key in keys]), [len(train.X)])
    return _Split(train, train_folds, test, test_folds, [selection], splitter.leaky)


def _across(
    experiment: Experiment, dataset: Dataset, splitter: CrossCorpus, workers: int | None
) -> _Split:
    assert splitter.test is not None
    training, testing = map(Selection, with_distinct_labels([dataset, splitter.test]))
    training.screen(experiment, sides=(False,))
    testing.screen(experiment, sides=(True,))
    training.extract(experiment, sides=(False,), workers=workers)
    _check_two_ragas(training)
    ragas = {recording.raga for recording in training.recordings}
    absent = f"its raga is not in {dataset.name}"
    testing.drop({r.id: absent for r in testing.recordings if r.raga not in ragas})
    seen = {mark for r in training.recordings for mark in (r.mbid, content_id(r)) if mark}
    shared = [r.id for r in testing.recordings if {r.mbid, content_id(r)} & seen]
    if splitter.shared == "drop":
        testing.drop(dict.fromkeys(shared, f"also in {dataset.name}"))
    if not any(r.mbid for r in training.recordings) or not any(r.mbid for r in testing.recordings):
        testing.notes.append("without MusicBrainz ids, only identical files are seen as shared")
    testing.extract(experiment, sides=(True,), workers=workers)
    train, test = training.items(testing=False), testing.items(testing=True)
    return _Split(
        train,
        np.full(len(train.X), TRAIN_ONLY),
        test,
        np.zeros(len(test.X), dtype=int),
        [training, testing],
        leaky=splitter.shared == "keep" and bool(shared),
    )


def _note_copies(selection: Selection) -> None:
    first: dict[str | None, str] = {}
    copies = [
        f"{r.id} = {original}"
        for r in selection.recordings
        if (original := first.setdefault(content_id(r), r.id)) != r.id
    ]
    if copies:
        selection.notes.append(
            f"{len(copies)} recordings are exact copies of another and may leak across folds, "
            f"such as {copies[0]}"
        )


def _check_two_ragas(selection: Selection) -> None:
    if len(ragas := {recording.raga for recording in selection.recordings}) < 2:
        causes = "".join(f"; {s.recording}: {s.reason}" for s in selection.skipped[:3])
        name = selection.dataset.name
        raise UserError(f"{name} has usable recordings of only one raga, {ragas.pop()}{causes}")


def _predictions(
    experiment: Experiment,
    split: _Split,
    answers: list[tuple[np.ndarray, Details]],
    group_by: str | None,
) -> pd.DataFrame:
    rows = {
        int(index): dict(zip(details, values, strict=True))
        for tested, details in answers
        for index, *values in zip(tested, *details.values(), strict=True)
    }
    tested = np.array(sorted(rows))
    details = pd.DataFrame([rows[index] for index in tested])
    sources = [split.test.sources[index] for index in tested]
    table = pd.DataFrame(
        {
            "recording": [source.id for source in sources],
            "fold": split.test_folds[tested],
            "true": [source.raga for source in sources],
            "predicted": details.pop("predicted").astype(str),
            "group": [group_of(source, group_by) for source in sources],
            "start_s": split.test.spans_s[tested, 0].round(3),
            "end_s": split.test.spans_s[tested, 1].round(3),
        }
    )
    table.insert(4, "correct", table["true"] == table["predicted"])
    if experiment.searches_tonic:
        table["tonic_hz"] = cents_to_hz(details.pop("tonic_cents").to_numpy(), REFERENCE_HZ)
    elif experiment.uses_tonic:
        table["tonic_hz"] = split.test.tonics_hz[tested]
    if experiment.uses_tonic and experiment.tonic.mode != "annotated":
        annotated_hz = np.array([source.tonic_hz or np.nan for source in sources])
        error_cents = wrap_cents(hz_to_cents(table["tonic_hz"].to_numpy() / annotated_hz, 1.0))
        table["tonic_error_cents"] = error_cents.round(2)
    if experiment.tonic.raga_known:
        table["correct"] = table["tonic_error_cents"].abs() <= experiment.tonic.precision_cents
    return pd.concat([table, details], axis=1)
