from collections import Counter
from itertools import combinations

import numpy as np
import pytest
import yaml

from raga_bench.corpora import synthetic
from raga_bench.errors import UserError
from raga_bench.music.names import find_raga
from raga_bench.paths import bundled_dir

SMALL = {"ragas": ["Yaman", "Saveri"], "n_artists": 2, "recordings_per_artist": 1, "duration_s": 8}


@pytest.fixture(scope="module")
def corpus():
    return synthetic.load()


def histogram_and_bigrams(recording):
    """Count swaras and changes of swara with the tonic known, using none of the package's code."""
    hz = recording.pitch.load().hz
    swaras = np.round(12 * np.log2(hz[~np.isnan(hz)] / recording.tonic_hz)).astype(int) % 12
    starts = np.flatnonzero(np.diff(swaras, prepend=-1))
    notes = swaras[starts[np.diff(starts, append=len(swaras)) >= 7]]
    pairs = (12 * notes[:-1] + notes[1:])[notes[:-1] != notes[1:]]
    return np.bincount(swaras, minlength=12), np.bincount(pairs, minlength=144)


def hits_on_unseen_artists(counts, recordings):
    """1-NN by Bhattacharyya coefficient."""
    roots = np.sqrt(counts / counts.sum(axis=1, keepdims=True))
    ragas = np.array([recording.raga for recording in recordings])
    artists = np.array([recording.artist for recording in recordings])
    similarity = np.where(artists[:, None] == artists, -1, roots @ roots.T)
    return ragas[similarity.argmax(axis=1)] == ragas


def same_scale_ragas(recordings):
    names = {recording.raga for recording in recordings}
    pairs = [p for p in combinations(names, 2) if find_raga(p[0]).scale == find_raga(p[1]).scale]
    return {name for pair in pairs for name in pair}


def test_bigrams_beat_histograms_only_where_ragas_share_a_scale(corpus):
    recordings = corpus.recordings
    paired = np.isin([r.raga for r in recordings], list(same_scale_ragas(recordings)))
    by_histogram, by_bigrams = (
        hits_on_unseen_artists(np.array(counts), recordings)
        for counts in zip(*map(histogram_and_bigrams, recordings), strict=True)
    )
    for name, hits in (("histogram", by_histogram), ("bigrams", by_bigrams)):
        print(f"{name}: {hits[paired].sum()} right in the pairs, {hits[~paired].sum()} elsewhere")
    assert paired.sum() == 60
    assert by_histogram[~paired].mean() >= 0.9
    assert by_histogram[paired].mean() <= 0.85
    assert by_bigrams[paired].mean() >= by_histogram[paired].mean() + 0.15


def test_the_default_corpus_is_balanced_and_fully_described(corpus):
    recordings = corpus.recordings
    assert (corpus.name, corpus.synthetic, corpus.group_by) == ("synthetic", True, "artist")
    assert len({r.id for r in recordings}) == len({r.pitch.content_id() for r in recordings}) == 80
    assert set(Counter((r.raga, r.artist) for r in recordings).values()) == {2}
    assert set(Counter((r.raga, r.fold) for r in recordings).values()) == {2}
    assert len({(r.raga, r.work) for r in recordings}) == len({r.work for r in recordings}) == 32
    assert all(
        r.sections[0].name == "pallavi" and 36 <= r.sections[0].end_s < 60 for r in recordings
    )
    track = recordings[0].pitch.load()
    assert (track.hop_s, len(track)) == (0.01, 18_000)


def test_the_config_holds_the_defaults():
    config = yaml.safe_load((bundled_dir("conf") / "dataset" / "synthetic.yaml").read_text())
    assert config.pop("_target_") == "raga_bench.corpora.synthetic.load"
    assert config | {"ragas": tuple(config["ragas"])} == synthetic.load.__kwdefaults__


def test_artists_have_their_own_tonic_and_intonation(corpus):
    by_artist = {}
    for recording in corpus.recordings:
        by_artist.setdefault(recording.artist, []).append(recording.pitch.style)
    for styles in by_artist.values():
        assert np.ptp(1200 * np.log2([style.tonic_hz for style in styles])) < 61
        assert len({style.intonation_cents for style in styles}) == 1
    assert len({styles[0].intonation_cents for styles in by_artist.values()}) == 5
    tonics = [styles[0].tonic_hz for styles in by_artist.values()]
    assert min(tonics) < 165 and max(tonics) > 185


def test_performances_of_one_work_open_with_the_same_line(corpus):
    openings = {(r.work, tuple(r.pitch.score.notes[:3])) for r in corpus.recordings}
    assert len(openings) == 32
    assert len({opening for _, opening in openings}) > 20


def test_a_recording_depends_on_the_seed_but_not_on_the_rest_of_the_corpus():
    def saveri(**changes):
        recordings = synthetic.load(**SMALL | changes).recordings
        return next(r.pitch for r in recordings if r.id == "saveri-artist2-1")

    first, again = saveri(), saveri(ragas=["sāvēri"], n_artists=3, recordings_per_artist=2)
    np.testing.assert_array_equal(first.load().hz, again.load().hz)
    assert first.cache_key() == again.cache_key()
    for change in ({"seed": 1}, {"noise": 2}, {"ornament": 0.5}, {"duration_s": 9}):
        assert saveri(**change).content_id() != first.content_id()
        assert not np.array_equal(saveri(**change).load().hz, first.load().hz, equal_nan=True)


def test_ragas_of_one_name_stay_apart():
    dataset = synthetic.load(**SMALL | {"ragas": ["Todi (Hindustani)", "Hanumatodi"]})
    assert {r.raga for r in dataset.recordings} == {"Todi (Hindustani)", "Todi (Carnatic)"}
    assert len({r.id for r in dataset.recordings}) == 4


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"ragas": ["Yamen"]}, "Did you mean 'Yaman'"),
        ({"ragas": ["Todi"]}, r"Todi \(Hindustani\)"),
        ({"ragas": ["Bhoop", "Bhupali"]}, "Bhupali twice"),
        ({"ragas": "Yaman"}, "must be a list"),
        ({"ragas": []}, "must be a list"),
        ({"ragas": None}, "must be a list"),
        ({"n_artists": 0}, "n_artists"),
        ({"recordings_per_artist": 1.5}, "recordings_per_artist"),
        ({"duration_s": 0}, "duration_s"),
        ({"seed": "x"}, "seed"),
        ({"noise": -1}, "noise"),
        ({"ornament": True}, "ornament"),
        ({"audio": "vocie"}, "Did you mean 'voice'"),
        ({"drone_db": "loud"}, "drone_db"),
    ],
)
def test_bad_options_are_refused(change, message):
    with pytest.raises(UserError, match=message):
        synthetic.load(**SMALL | change)
