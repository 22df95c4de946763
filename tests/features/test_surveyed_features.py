import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from raga_bench.errors import Unusable, UserError
from raga_bench.features.arohana_pattern import ArohanaPattern
from raga_bench.features.base import Item
from raga_bench.features.melody_surface import MelodySurface
from raga_bench.features.note_sequence import NoteSequence
from raga_bench.features.pitch_dyads import PitchDyads
from raga_bench.features.profile_ngrams import ProfileNgrams
from raga_bench.features.swara_intonation import SwaraIntonation
from raga_bench.features.swara_shares import SwaraShares
from raga_bench.melody.track import PitchTrack
from raga_bench.music.swaras import parse_sargam

REST = np.nan


def held(cents, frames=25, tonic_hz=220.0):
    hz = tonic_hz * 2 ** (np.repeat(np.array(cents, dtype=float), frames) / 1200)
    return Item(PitchTrack(hz, 0.01), tonic_hz)


def phrase(sargam):
    return held(100 * np.array(parse_sargam(sargam)))


def nonzero(values):
    return {int(index): pytest.approx(values[index]) for index in np.flatnonzero(values)}


def test_a_surface_counts_voiced_pairs_on_the_true_time_axis():
    # Sa then Sa 20 times; upper Pa 30 frames after Sa 20 times, across the rest.
    item = held([0, REST, 1900], [50, 10, 20])
    assert nonzero(MelodySurface(power=1, sigma_bins=0)(item).ravel()) == {0: 0.5, 70 * 120: 0.5}


def test_a_surface_is_compressed_and_then_smoothed_round_the_octave():
    item = held([0, REST, 700], [31, 30, 46])  # 1 pair at Sa, 16 at Pa
    surface = MelodySurface()(item)
    assert surface[70, 70] / surface[0, 0] == pytest.approx(16**0.75)
    assert surface[118, 0] / surface[0, 0] == pytest.approx(np.exp(-0.5))
    assert np.count_nonzero(surface) == 2 * 17**2
    assert surface.sum() == pytest.approx(1)


@given(st.lists(st.integers(-120, 240), min_size=2, max_size=8), st.integers(-30, 30))
def test_transposing_a_melody_moves_its_surface_along_the_diagonal(bins, shift):
    original, moved = (MelodySurface()(held(10 * (np.array(bins) + by))) for by in (0, shift))
    np.testing.assert_allclose(moved, np.roll(original, (shift, shift), (0, 1)), atol=1e-8)


def test_intonation_is_measured_from_the_sung_sa():
    item = held(np.array([0, 390, 410, 1895]) + 15, [40, 30, 10, 20])
    expected = np.zeros((12, 4))
    expected[[0, 4, 7]] = [0, 0, 0, 0.4], [-10, -5, 75**0.5, 0.4], [-5, -5, 0, 0.2]
    assert SwaraIntonation()(item) == pytest.approx(expected)
    assert SwaraIntonation(refine_tonic=False)(item)[0] == pytest.approx([15, 15, 0, 0.4])


def test_a_melody_without_sa_keeps_its_tonic():
    assert SwaraIntonation()(held([710]))[7] == pytest.approx([10, 10, 0, 1])


@pytest.mark.parametrize(
    ("ratios", "swaras"), [("just", [2, 6]), ("printed", [2, 5]), ("printed_names", [3, 6])]
)
def test_the_readings_of_sridhars_table(ratios, swaras):
    # The glance at Ni is outvoted within its piece.
    item = held([204, 1088, 590, REST], [20, 5, 25, 25])
    assert nonzero(SwaraShares(ratios)(item)) == dict.fromkeys(swaras, 0.5)


def test_mohana_is_660_as_in_shettys_paper():
    assert ArohanaPattern()(phrase("S R G P D S' D P G R S")).tolist() == [5, 660, 0, 0, 0, 0]


def test_vakra_pairs_pass_over_a_swara_of_the_set():
    item = phrase("S G R G m P D P S' N D P m G R S G S")
    sa_ga, pa_sa, ga_sa = 4, 12 * 7, 12 * 4
    assert ArohanaPattern()(item)[2:].tolist() == [sa_ga, pa_sa, ga_sa, 0]
    flags = ArohanaPattern("flags")(item).reshape(3, 12)
    assert [np.flatnonzero(row).tolist() for row in flags] == [[0, 2, 4, 5, 7, 9, 11], [0, 7], [4]]


def test_a_note_sequence_drops_repeats_and_glances_and_marks_pauses():
    item = held([0, REST, 0, 300, -100, REST, 700], [20, 20, 20, 3, 20, 80, 20])
    np.testing.assert_equal(NoteSequence()(item)["notes"], [0, -1, REST, 7])


def test_ngrams_are_of_swaras_and_stay_within_a_phrase():
    item = held([0, 200, 1200, 200, REST, 400, 700], [20, 20, 20, 20, 80, 20, 20])
    value = ProfileNgrams(bins=12, longest_ngram=3)(item)
    # SR twice, RS and GP; then SRS and RSR.
    assert sorted(value["ngram_shares"]) == [0.25, 0.25, 0.5, 0.5, 0.5]
    assert len(set(value["ngram_ids"])) == 5
    assert nonzero(value["profile"]) == {0: 1 / 3, 2: 1 / 3, 4: 1 / 6, 7: 1 / 6}


def test_dyads_are_folded_and_include_a_note_sung_again():
    item = held([0, 1404, REST, 204, 702], [50, 20, 30, 20, 10])
    both = PitchDyads()(item)
    assert nonzero(both[:12]) == {0: 0.5, 2: 0.4, 7: 0.1}
    assert nonzero(both[12:]) == {2: 1 / 3, 12 * 2 + 2: 1 / 3, 12 * 2 + 7: 1 / 3}
    assert nonzero(PitchDyads("pcd", "notes")(item)) == {0: 0.25, 2: 0.5, 7: 0.25}


@pytest.mark.parametrize(
    "feature", [MelodySurface(), ArohanaPattern(), NoteSequence(), ProfileNgrams(), PitchDyads()]
)
def test_a_moment_of_sound_is_unusable(feature):
    with pytest.raises(Unusable):
        feature(held([0], 3))


@pytest.mark.parametrize(
    ("feature", "option", "value"),
    [
        (MelodySurface, "delay_s", 0),
        (SwaraIntonation, "refine_tonic", "flase"),
        (SwaraShares, "ratios", "equal"),
        (ArohanaPattern, "encoding", "bits"),
        (ProfileNgrams, "longest_ngram", 1),
        (ProfileNgrams, "pause_s", -1),
        (PitchDyads, "onsets", "chroma"),
    ],
)
def test_bad_options_are_named(feature, option, value):
    with pytest.raises(UserError, match=option):
        feature(**{option: value})
