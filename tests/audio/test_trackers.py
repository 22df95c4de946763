"""What every tracker must do, and the parts that they share."""

import itertools
import sys
from dataclasses import asdict, replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from raga_bench.audio.frames import frame_blocks, hann, magnitudes
from raga_bench.audio.trackers import path
from raga_bench.audio.trackers.configs import load_tracker, tracker_names
from raga_bench.audio.trackers.mismatch import two_way_mismatch
from raga_bench.errors import UserError
from tests.audio.sounds import RATE_HZ, cents_off, silence, tone

EXTRAS = {"melodia": "essentia", "swiftf0": "swift_f0"}


@pytest.fixture(params=tracker_names())
def tracker(request):
    if request.param in EXTRAS:
        pytest.importorskip(EXTRAS[request.param])
    return load_tracker(request.param)


def test_notes_and_a_rest_have_their_pitch_and_time(tracker):
    if hasattr(tracker, "voicing_tolerance"):  # Melodia drops the weakest of any set of notes
        tracker = replace(tracker, voicing_tolerance=1.4)
    notes = [tone(146.8, 0.5), tone(220, 0.5), silence(0.5), tone(392, 0.5)]
    track = tracker.track(np.concatenate(notes), sample_rate_hz=RATE_HZ)
    assert track.duration_s == pytest.approx(2, abs=0.02)
    for start_s, hz in [(0, 146.8), (0.5, 220), (1.5, 392)]:
        assert cents_off(track.between(start_s + 0.1, start_s + 0.4).hz, hz).max() < 15
    assert not track.between(1.1, 1.4).voiced.any()


def test_a_glide_is_followed_without_delay(tracker):
    def true_hz(times_s):
        return 150 * 2**times_s

    track = tracker.track(tone(true_hz(np.arange(RATE_HZ) / RATE_HZ)), sample_rate_hz=RATE_HZ)
    # At an octave a second, 10 ms is 12 cents.
    assert np.median(cents_off(track.hz, true_hz(track.times_s))) < 10


@pytest.mark.parametrize("n_samples", [0, 1, 4000])
def test_silence_has_no_pitch(tracker, n_samples):
    track = tracker.track(np.zeros(n_samples), sample_rate_hz=RATE_HZ)
    assert track.duration_s == pytest.approx(n_samples / RATE_HZ, abs=track.hop_s)
    assert not track.voiced.any()


def test_the_config_holds_the_defaults(tracker):
    assert asdict(tracker) == asdict(type(tracker)())


def test_every_option_is_checked(tracker):
    for option in asdict(tracker):
        with pytest.raises(UserError, match=option):
            replace(tracker, **{option: "high"})


@pytest.mark.parametrize("name", ["drone_aware", "autocorrelation", "hps", "twm"])
def test_the_sizes_of_blocks_have_no_effect(name):
    tracker = load_tracker(name)
    rate_hz = tracker.sample_rate_hz
    samples = tone(200 + 50 * np.sin(np.arange(11 * rate_hz) / rate_hz), rate_hz=rate_hz)
    samples = samples.astype(np.float32)
    whole = tracker.track_blocks([samples])
    assert whole.voiced.mean() > 0.95
    pieces = np.split(samples, [0, 1, 77, 5000, 80000, 80001])
    np.testing.assert_array_equal(tracker.track_blocks(pieces).hz, whole.hz)


def test_a_library_tracker_keeps_time_across_chunks():
    samples = np.arange(1, 3333, dtype=np.float32)
    hz = load_tracker("pyin")._in_chunks(
        np.array_split(samples, 7), lambda chunk: chunk[::160], n_frames=4, margin_frames=2
    )
    np.testing.assert_array_equal(hz, samples[::160])


@pytest.mark.parametrize(("name", "module"), EXTRAS.items())
def test_a_missing_extra_says_how_to_install_it(monkeypatch, name, module):
    monkeypatch.setitem(sys.modules, module, None)
    with pytest.raises(UserError, match=rf"pip install 'raga-bench\[{name}\]'"):
        load_tracker(name)


@pytest.mark.parametrize("samples", [np.zeros((100, 2)), np.array([np.nan])])
def test_samples_must_be_one_finite_channel(samples):
    with pytest.raises(UserError, match="one channel of finite numbers"):
        load_tracker().track(samples, sample_rate_hz=RATE_HZ)


@given(st.integers(0, 300), st.lists(st.integers(0, 300)), st.integers(2, 40), st.integers(1, 20))
def test_frames_are_centred_on_each_hop(n_samples, cuts, length, hop):
    samples = np.arange(1, n_samples + 1, dtype=np.float32)
    blocks = frame_blocks(
        np.split(samples, sorted(cuts)), length=length, hop=hop, frames_per_block=3
    )
    assert [frame[length // 2] for block in blocks for frame in block] == list(samples[::hop])


def test_a_spectrum_is_in_a_sinusoid_s_amplitude():
    spectrum = magnitudes(0.3 * np.sin(2 * np.pi * np.arange(400) / 8)[None], hann(400), 1024)[0]
    assert (spectrum.argmax(), spectrum.max()) == (128, pytest.approx(0.3, rel=1e-3))


def test_two_way_mismatch_of_a_worked_example():
    errors = two_way_mismatch(
        np.array([[100.0, 200]]), np.ones((1, 2)), np.array([100.0, 200]), 0.33
    )
    # Every match scores -0.5. At 200 Hz, the peak at 100 Hz has a gap of 100 / sqrt(100).
    assert errors[0] == pytest.approx([-0.5 - 0.33 * 0.5, -0.5 + 0.33 * (10 + 14 - 0.5 - 0.5) / 2])


@given(st.integers(0, 1000))
def test_the_path_is_the_cheapest_of_all(seed):
    rng = np.random.default_rng(seed)
    cents, costs = rng.integers(0, 300, (5, 2)), rng.normal(size=(5, 2))
    jump_costs = np.arange(200) / 100

    def total(states):
        cost = sum(costs[frame, state] for frame, state in enumerate(states) if state >= 0)
        for frame, (before, after) in enumerate(itertools.pairwise(states)):
            if min(before, after) >= 0:
                cost += min(abs(cents[frame, before] - cents[frame + 1, after]), 199) / 100
            elif before != after:
                cost += 0.7
        return cost

    best = min(map(total, itertools.product([-1, 0, 1], repeat=5)))
    assert total(path.cheapest_path(cents, costs, jump_costs, 0.7)) == pytest.approx(best)


def test_stretches_give_the_same_path_as_one_search(monkeypatch):
    rng = np.random.default_rng(0)
    problem = rng.uniform(0, 900, (1777, 4)), rng.normal(size=(1777, 4)), np.arange(300) / 200, 2
    in_stretches = path.cheapest_path(*problem)
    monkeypatch.setattr(path, "_STRETCH_FRAMES", 2000)
    np.testing.assert_array_equal(in_stretches, path.cheapest_path(*problem))
