import numpy as np
import pytest
import soundfile

from raga_bench.audio import chroma
from raga_bench.audio.chroma import strongest_semitones
from raga_bench.features.base import Item
from raga_bench.features.semitone_histogram import SemitoneHistogram
from raga_bench.melody.track import PitchTrack

RATE_HZ = 16_000


@pytest.fixture
def wav(tmp_path):
    def write(semitones_above_a2, note_s=0.5, rate_hz=RATE_HZ):
        hz = np.repeat(110 * 2 ** (np.array(semitones_above_a2) / 12), round(note_s * rate_hz))
        phase = 2 * np.pi * np.cumsum(np.nan_to_num(hz)) / rate_hz
        samples = 0.3 * sum(np.sin(k * phase) / k for k in range(1, 6)) * ~np.isnan(hz)
        soundfile.write(tmp_path / "notes.wav", samples, rate_hz)
        return tmp_path / "notes.wav"

    return write


@pytest.mark.parametrize("rate_hz", [16_000, 44_100])
def test_every_semitone_of_three_octaves_is_counted_from_a(wav, rate_hz):
    found = strongest_semitones(wav(range(36), rate_hz=rate_hz), hop_s=0.1)
    assert found[1::5].tolist() == list(range(12)) * 3


def test_blocks_give_the_frames_of_the_whole(wav, monkeypatch):
    path = wav(range(36))
    whole = strongest_semitones(path, hop_s=0.025)
    monkeypatch.setattr(chroma, "_BLOCK_FRAMES", 8)
    assert len(whole) == 1 + (18 * RATE_HZ - 4096) // 400
    np.testing.assert_array_equal(strongest_semitones(path, hop_s=0.025), whole)


def test_an_excerpt_holds_only_its_own_notes(wav):
    found = strongest_semitones(wav([0, 3, 7], note_s=3), hop_s=0.025, start_s=3, end_s=6)
    assert set(found) == {3}


def test_silence_and_a_sliver_give_no_frames(wav):
    path = wav([5, np.nan], note_s=1)
    assert len(strongest_semitones(path, hop_s=0.025, start_s=1)) == 0
    assert len(strongest_semitones(path, hop_s=0.025, end_s=0.1)) == 0


@pytest.mark.parametrize(("tuning_cents", "semitone"), [(40, 3), (-40, 4)])
def test_tuning_moves_the_grid(wav, tuning_cents, semitone):
    found = strongest_semitones(wav([15.5]), hop_s=0.025, tuning_cents=tuning_cents)
    assert set(found) == {semitone}


def test_dighe_listens_to_the_audio_when_there_is_any(wav):
    item = Item(PitchTrack(np.full(200, 220.0), 0.01), audio=wav([15], note_s=2))
    assert SemitoneHistogram()(item)[3] == 1
    assert SemitoneHistogram(source="pitch")(item)[0] == 1
