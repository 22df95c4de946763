import numpy as np
import pytest
import soundfile

from raga_bench.audio.complex_onsets import (
    FRAME,
    HOP,
    SAMPLE_RATE_HZ,
    complex_onsets_s,
    detection_function,
    pick_onsets_s,
)
from raga_bench.features.base import Item
from raga_bench.features.pitch_dyads import PitchDyads
from raga_bench.melody.track import PitchTrack

PLUCKS_HZ = [220, 220, 330, 330, 330, 220]


@pytest.fixture(scope="module")
def plucks(tmp_path_factory):
    """Half a second of silence, then a pluck every half second."""
    t = np.arange(SAMPLE_RATE_HZ // 2) / SAMPLE_RATE_HZ
    notes = [
        sum(np.sin(2 * np.pi * hz * h * t) * np.exp(-t * (3 + h)) / h for h in range(1, 10))
        for hz in PLUCKS_HZ
    ]
    path = tmp_path_factory.mktemp("plucks") / "plucks.wav"
    soundfile.write(path, 0.3 * np.concatenate([0 * t, *notes]), SAMPLE_RATE_HZ)
    return path


def test_the_detection_function_is_duxburys_however_the_sound_arrives():
    samples = np.random.default_rng(0).normal(size=2100 * HOP).astype(np.float32)
    found = detection_function(np.array_split(samples, 7))
    for i in (3, 100, 2047, 2048, 2049):
        a, b, c = (np.fft.rfft(samples[(j - 1) * HOP :][:FRAME]) for j in (i - 2, i - 1, i))
        expected = np.abs(b) * np.exp(1j * (2 * np.angle(b) - np.angle(a)))
        assert found[i] == pytest.approx(np.abs(c - expected).sum(), rel=1e-4)


def test_each_pluck_is_one_onset(plucks):
    assert complex_onsets_s(plucks, threshold=1.2) == pytest.approx(np.arange(1, 7) / 2, abs=0.03)
    excerpt = complex_onsets_s(plucks, threshold=1.2, start_s=0.25, end_s=1.4)
    assert excerpt == pytest.approx([0.25, 0.75], abs=0.03)


@pytest.mark.parametrize("n_samples", [0, 5000])
def test_silence_has_no_onsets(n_samples):
    detection = detection_function([np.zeros(n_samples, np.float32)])
    assert len(pick_onsets_s(detection, threshold=1.2)) == 0


def test_only_audio_shows_a_note_that_is_struck_again(plucks):
    item = Item(PitchTrack(np.repeat([np.nan, *PLUCKS_HZ], 50), 0.01), 220.0, plucks)
    heard = PitchDyads(parts="pcdd")(item).reshape(12, 12)
    assert heard[[0, 0, 7, 7], [0, 7, 7, 0]] == pytest.approx([0.2, 0.2, 0.4, 0.2])
    from_pitch = PitchDyads(parts="pcdd", onsets="pitch")(item).reshape(12, 12)
    assert from_pitch[[0, 7], [7, 0]] == pytest.approx([0.5, 0.5])
