import numpy as np
import pytest
from scipy.stats import norm

from raga_bench.errors import Unusable
from raga_bench.features.base import Item
from raga_bench.features.chordia_distribution import ChordiaDistribution
from raga_bench.features.koduri_profile import KoduriProfile
from raga_bench.features.pitch_vectors import PitchVectors
from raga_bench.features.semitone_histogram import SemitoneHistogram
from raga_bench.features.tansen_notes import TansenNotes
from raga_bench.melody.track import PitchTrack


def sung(cents, tonic_hz=220.0):
    return Item(PitchTrack(tonic_hz * 2 ** (np.asarray(cents) / 1200), 0.01), tonic_hz)


@pytest.mark.parametrize(
    ("profile", "shares"),
    [("P1", {0: 2 / 3, 7: 1 / 3}), ("P2", {0: 0.25, 7: 0.75}), ("P3", {0: 0.2, 7: 0.6, 3: 0.2})],
)
def test_koduris_profiles_of_a_mistuned_melody(profile, shares):
    shake = np.resize([275, 325], 100)  # far steeper than 15 semitones a second
    cents = np.r_[np.zeros(50), shake, np.full(300, 700), np.full(50, 1200)] + 31
    expected = np.bincount(list(shares), list(shares.values()), minlength=12)
    assert KoduriProfile(profile)(sung(cents)) == pytest.approx(expected)


def test_the_kernel_density_is_gaussian_in_hertz():
    item = sung(np.random.default_rng(0).uniform(-500, 1700, 50), 150.0)
    grid_hz = 150 * 2 ** (np.arange(-240, 360) / 120)
    density = norm.pdf(grid_hz[:, None], item.track.hz, 1.1).sum(axis=1).reshape(-1, 120).sum(0)
    found = ChordiaDistribution(kernel_hz=1.1)(item)
    assert found == pytest.approx(density / density.sum(), abs=1e-6)


def test_the_pitch_class_distribution_is_in_just_intonation():
    # 25/24 and 9/8 meet at 137 cents, where equal temperament would still say komal Re.
    assert ChordiaDistribution("pcd")(sung([142.0])).argmax() == 2
    assert ChordiaDistribution("fpd")(sung([142.0])).argmax() == 14


def test_semitones_count_from_a():
    shares = SemitoneHistogram()(sung(np.repeat([0, 1500], [100, 300])))
    assert (shares[0], shares[3]) == (0.25, 0.75)


def test_pitch_vectors_start_at_onsets_and_fold():
    item = sung(np.repeat([0, 1400, 700], [300, 200, 210]))
    options = {"window_s": 4, "dimension": 5}
    folded = [[0, 0, 0, 200, 200], [200, 200, 700, 700, 700]]
    assert PitchVectors(**options)(item) == pytest.approx(np.array(folded), abs=0.01)
    assert np.ptp(PitchVectors(**options, fold=False)(item)[0]) == pytest.approx(1400, abs=0.01)
    with pytest.raises(Unusable, match="less than 4 s"):
        PitchVectors()(sung(np.zeros(300)))


def test_both_heuristics_transcribe_plain_notes():
    notes = TansenNotes()(sung(np.repeat([0, 200, -100, 700, 1200, 400], 40)))
    assert list(notes["hill_peak"]) == list(notes["duration"]) == [12, 14, 11, 19, 24, 16]


def test_a_hill_peak_is_a_note_and_the_slope_to_it_is_not():
    notes = TansenNotes("hill_peak")(sung(np.interp(range(121), [0, 60, 120], [0, 700, 200])))
    assert list(notes["hill_peak"]) == [12, 19]
