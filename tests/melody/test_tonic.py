import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from raga_bench.corpora import cmd_histograms, varnam
from raga_bench.errors import Unusable, UserError
from raga_bench.melody.tonic import tonic_from_distribution, tonic_from_melody
from raga_bench.melody.track import PitchTrack
from raga_bench.music.cents import REFERENCE_HZ, hz_to_cents, wrap_cents

HOP_S = 0.01
SCALES = {
    "Kalyani": (0, 2, 4, 6, 7, 9, 11),
    "Mayamalavagaula": (0, 1, 4, 5, 7, 8, 11),
    "Mohanam": (0, 2, 4, 7, 9),
    "Sriranjani, without Pa": (0, 2, 3, 5, 9, 10),
}


def sing(scale, tonic_hz):
    """Go up and down the octave, resting on each Sa and on Pa, with a breath after each Sa."""
    cents = []
    for note in [*scale, 12, *reversed(scale)] * 3:
        cents += [100 * note] * {0: 80, 12: 80, 7: 50}.get(note, 25)
        cents += [np.nan] * (40 if note % 12 == 0 else 0)
    jitter = np.random.default_rng(0).normal(0, 5, len(cents))
    return PitchTrack(tonic_hz * 2 ** ((cents + jitter) / 1200), HOP_S)


def error_cents(candidates, tonic_hz):
    return float(hz_to_cents(candidates[0].tonic_hz, tonic_hz))


@pytest.mark.parametrize("tonic_hz", [110.0, 146.8, 207.0, 220.0, 262.0])
@pytest.mark.parametrize("scale", SCALES.values(), ids=SCALES)
def test_sa_is_found_in_its_octave_for_low_and_high_voices(scale, tonic_hz):
    assert abs(error_cents(tonic_from_melody(sing(scale, tonic_hz)), tonic_hz)) < 5


def test_a_longer_pa_is_not_taken_for_sa():
    track = sing(SCALES["Kalyani"], 140.0)
    longer = PitchTrack(np.append(np.full(400, 210.0), track.hz), HOP_S)
    assert np.sum(np.abs(longer.cents(210.0)) < 30) > np.sum(np.abs(longer.cents(140.0)) < 30)
    assert abs(error_cents(tonic_from_melody(longer), 140.0)) < 5


def test_silence_around_a_melody_changes_nothing():
    track = sing(SCALES["Mohanam"], 200.0)
    padded = PitchTrack(np.pad(track.hz, (6001, 777), constant_values=np.nan), HOP_S)
    assert tonic_from_melody(padded)[0] == tonic_from_melody(track)[0]


@pytest.mark.parametrize("hop_s", [128 / 44100, 0.02, 0.05])
def test_the_hop_does_not_matter(hop_s):
    track = sing(SCALES["Mayamalavagaula"], 155.0).resampled(hop_s)
    assert abs(error_cents(tonic_from_melody(track), 155.0)) < 5


def test_a_trackers_octave_errors_do_not_move_the_octave():
    track = sing(SCALES["Kalyani"], 210.0)
    halved = np.where(np.arange(len(track)) % 500 < 40, track.hz / 2, track.hz)
    assert abs(error_cents(tonic_from_melody(PitchTrack(halved, HOP_S)), 210.0)) < 5


@given(st.lists(st.tuples(st.floats(20, 5000), st.integers(1, 60)), min_size=1, max_size=30))
def test_any_melody_gives_distinct_candidates_whose_scores_fall_and_sum_to_one(notes):
    hz, lengths = zip(*notes, strict=True)
    candidates = tonic_from_melody(PitchTrack(np.resize(np.repeat(hz, lengths), 600), HOP_S))
    scores = [candidate.score for candidate in candidates]
    assert scores == sorted(scores, reverse=True)
    assert sum(scores) == pytest.approx(1)
    cents = hz_to_cents([candidate.tonic_hz for candidate in candidates], 100.0)
    apart = np.abs(wrap_cents(cents[:, None] - cents))[np.triu_indices(len(cents), 1)]
    assert (apart > 50).all()


@pytest.mark.parametrize("hz", [[], [np.nan] * 500, [220.0] * 20])
def test_too_little_melody_is_refused(hz):
    with pytest.raises(Unusable, match="too little melody"):
        tonic_from_melody(PitchTrack(np.array(hz), HOP_S))


@given(st.floats(60, 900), st.floats(1e-6, 1e6))
def test_a_histogram_gives_the_pitch_class_in_a_singers_octave(tonic_hz, scale):
    track = sing(SCALES["Mayamalavagaula"], tonic_hz)
    weights, edges = np.histogram(track.cents(55.0)[track.voiced] % 1200, np.arange(0, 1201, 10))
    candidates = tonic_from_distribution(55 * 2 ** ((edges[1:] - 5) / 1200), scale * weights)
    assert abs(wrap_cents(error_cents(candidates, tonic_hz))) < 6
    assert 120 < candidates[0].tonic_hz < 250


@pytest.mark.parametrize(
    ("hz", "weights", "cause"),
    [
        ([100, 200], [1], "one weight for each"),
        ([0, 200], [1, 1], "positive frequencies"),
        ([100, 200], [1, -1], "negative weights"),
        ([100, 200], [1, np.nan], "negative weights"),
        ([100, 200], [0, 0], "empty"),
        ([], [], "empty"),
    ],
)
def test_a_bad_histogram_is_refused(hz, weights, cause):
    with pytest.raises(UserError, match=cause):
        tonic_from_distribution(hz, weights)


def test_every_varnam_singer_gets_their_tonic(real_data):
    real_data("varnam")
    recordings = varnam.load().recordings
    assert max(recording.tonic_hz for recording in recordings) > 190
    for recording in recordings:
        candidates = tonic_from_melody(recording.pitch.load())
        assert abs(error_cents(candidates, recording.tonic_hz)) < 50, recording.id


def test_most_concert_histograms_get_their_pitch_class(real_data):
    real_data("cmd_histograms")
    hz = REFERENCE_HZ * 2 ** ((np.arange(120) + 0.5) / 120)
    errors = [
        error_cents(tonic_from_distribution(hz, recording.histograms["stable"]), recording.tonic_hz)
        for recording in cmd_histograms.load().recordings[::4]
    ]
    assert np.mean(np.abs(wrap_cents(np.array(errors))) < 50) > 0.85
