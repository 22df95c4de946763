import itertools

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from raga_bench.audio.transcription import FROM_PITCH, transcribe
from raga_bench.melody.note_fitting import _cheapest_path
from raga_bench.melody.track import PitchTrack


def track_of(semitones):
    return PitchTrack(200 * 2 ** (np.asarray(semitones, float) / 12), 0.01)


@pytest.mark.parametrize("heuristic", FROM_PITCH)
def test_plain_notes_are_found_with_their_times(heuristic):
    track = track_of(np.repeat([0, 2, 4, np.nan, -1, 12], 40))
    notes = transcribe(track, 200, heuristic=heuristic)
    assert notes.semitones.tolist() == [0, 2, 4, -1, 12]
    np.testing.assert_allclose(notes.onsets_s, [0, 0.4, 0.8, 1.6, 2.0], atol=1e-9)
    np.testing.assert_allclose(notes.offsets_s, [0.4, 0.8, 1.2, 2.0, 2.4], atol=1e-9)


@pytest.mark.parametrize("heuristic", FROM_PITCH)
@given(st.lists(st.tuples(st.floats(-24, 36) | st.just(np.nan), st.integers(1, 20)), max_size=12))
def test_notes_are_in_order_and_never_overlap(heuristic, runs):
    track = track_of([pitch for pitch, length in runs for _ in range(length)])
    notes = transcribe(track, 200, heuristic=heuristic)
    assert np.all(notes.durations_s > 0)
    assert np.all(notes.onsets_s[1:] >= notes.offsets_s[:-1] - 1e-9)
    assert track.voiced_s or not len(notes)


def test_fitting_hears_a_shake_as_one_note():
    track = track_of(4 + 0.9 * np.sin(2 * np.pi * 4 * np.arange(100) / 100))
    assert transcribe(track, 200).semitones.tolist() == [4]
    assert len(transcribe(track, 200, heuristic="quantised")) > 4


@pytest.mark.parametrize(("gap_frames", "expected"), [(5, [7]), (6, [7, 7])])
def test_fitting_bridges_a_dropout_but_not_a_pause(gap_frames, expected):
    track = track_of([7] * 30 + [np.nan] * gap_frames + [7] * 30)
    assert transcribe(track, 200).semitones.tolist() == expected


@given(st.lists(st.floats(-1, 3), min_size=1, max_size=6))
def test_the_fitted_path_is_the_cheapest_of_all(values):
    pitches, costs = np.array(values), np.array([0.0, 0.3, 0.1])

    def cost(path):
        errors = np.minimum(np.abs(pitches - path), 2) + costs[path]
        return errors.sum() + 0.7 * np.count_nonzero(np.diff(path))

    path = _cheapest_path(pitches, np.arange(3.0), costs, np.full(len(pitches), 0.7), 2.0)
    every = map(np.array, itertools.product(range(3), repeat=len(pitches)))
    assert cost(path) == pytest.approx(min(map(cost, every)))
