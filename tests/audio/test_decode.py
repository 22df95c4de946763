import struct

import numpy as np
import pytest
import soundfile

from raga_bench.audio import container
from raga_bench.audio.decode import AUDIO_SUFFIXES, audio_duration_s, load_audio, stream_audio
from raga_bench.errors import Unusable, UserError
from tests.audio.sounds import encode, tone

FORMATS = {
    "a.wav": {"codec": "pcm_s16le"},
    "a.aiff": {"codec": "pcm_s16be"},
    "a.flac": {"codec": "flac"},
    "a.mp3": {"codec": "libmp3lame"},
    "a.opus": {"codec": "libopus"},
    "a.m4a": {"codec": "aac"},
    "streamable.m4a": {"codec": "aac", "options": {"movflags": "faststart"}},
    "lossless.m4a": {"codec": "alac"},
    "a.mp4": {"codec": "aac", "video": "mpeg4"},
    "a.webm": {"codec": "libopus"},
    "video.webm": {"codec": "libopus", "video": "libvpx"},
    "a.ogg": None,
}


def glide(rate_hz, duration_s=4):
    """Return a rising sine: any shift in time or change of speed shows."""
    times_s = np.arange(round(duration_s * rate_hz)) / rate_hz
    return 0.3 * np.sin(2 * np.pi * (200 * times_s + 40 * times_s**2))


def error(samples, expected):
    return np.sqrt(np.mean((samples[: len(expected)] - expected)[200:-200] ** 2))


def load(path, **span):
    return load_audio(path, sample_rate_hz=8000, **span)


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    folder = tmp_path_factory.mktemp("formats")
    for name, form in FORMATS.items():
        if form:
            encode(folder / name, glide(48000), **form)
        else:
            soundfile.write(folder / name, glide(44100), 44100)
    return folder


@pytest.fixture
def wav(tmp_path):
    soundfile.write(tmp_path / "a.wav", glide(8000), 8000)
    return tmp_path / "a.wav"


@pytest.mark.parametrize("name", FORMATS)
def test_each_format_gives_the_sound_on_time(files, name):
    assert (files / name).suffix in AUDIO_SUFFIXES
    samples = load(files / name)
    assert samples.dtype == np.float32
    assert len(samples) / 8000 == pytest.approx(4, abs=0.03)
    assert audio_duration_s(files / name) == pytest.approx(4, abs=0.06)
    assert error(samples, glide(8000)) < 0.02


@pytest.mark.parametrize("name", FORMATS)
def test_an_excerpt_is_that_part_of_the_whole(files, name):
    excerpt, whole = load(files / name, start_s=2.5, end_s=3.5), load(files / name)
    assert len(excerpt) == 8000
    # WebM keeps times in whole milliseconds.
    assert min(error(excerpt, whole[20000 + shift :][:8000]) for shift in range(-8, 9)) < 0.03


@pytest.mark.parametrize("name", FORMATS)
def test_a_truncated_file_is_refused(files, tmp_path, name):
    content = (files / name).read_bytes()
    (tmp_path / name).write_bytes(content[: len(content) // 2])
    with pytest.raises(Unusable, match=f"{name}: .*truncated"):
        load(tmp_path / name)


@pytest.mark.parametrize(
    ("rate_hz", "subtype", "n_channels"),
    [
        (8000, "PCM_U8", 1),
        (8000, "ULAW", 1),
        (11025, "PCM_16", 2),
        (22050, "PCM_24", 3),
        (44100, "PCM_32", 6),
        (48000, "FLOAT", 8),
        (16000, "PCM_16", 12),
        (96000, "DOUBLE", 2),
        (192000, "PCM_24", 1),
    ],
)
def test_any_rate_depth_and_channel_count(tmp_path, rate_hz, subtype, n_channels):
    channels = np.tile(glide(rate_hz, 1)[:, None], n_channels)
    soundfile.write(tmp_path / "a.wav", channels, rate_hz, subtype)
    samples = load(tmp_path / "a.wav")
    assert len(samples) == 8000
    assert error(samples, glide(8000, 1)) < 0.01


@pytest.mark.parametrize(("gains", "expected"), [((1, -1), 1), ((0, 1), 0.5)])
def test_a_miswired_or_dead_channel_keeps_the_sound(tmp_path, gains, expected):
    soundfile.write(tmp_path / "a.wav", np.outer(glide(8000), gains), 8000)
    assert error(load(tmp_path / "a.wav"), expected * glide(8000)) < 1e-3


@pytest.mark.parametrize("n_samples", [2**17, 2**18 + 1, 2**18 + 5000])
def test_blocks_join_without_a_seam(tmp_path, n_samples):
    samples = tone(220, n_samples / 16000)
    soundfile.write(tmp_path / "a.wav", np.column_stack([samples, samples]), 16000, "FLOAT")
    blocks = list(stream_audio(tmp_path / "a.wav", sample_rate_hz=16000))
    assert max(map(len, blocks)) <= 2**17
    np.testing.assert_allclose(np.concatenate(blocks), samples, atol=1e-6)


@pytest.mark.parametrize("name", ["rāg: 100%d.MP3", "no suffix", "concat:a|b.wav"])
def test_the_name_does_not_matter(wav, name):
    assert error(load(wav.rename(wav.with_name(name))), glide(8000)) < 1e-3


@pytest.mark.parametrize("size", [0, 0xFFFFFFFF])
def test_a_wav_written_to_a_pipe_has_no_length(wav, size):
    content = wav.read_bytes()
    wav.write_bytes(content[:40] + struct.pack("<I", size) + content[44:])
    assert len(load(wav)) == 32000


def test_a_webm_recorded_live_has_no_length(tmp_path):
    path = encode(tmp_path / "a.webm", glide(48000), "libopus", options={"live": "1"})
    assert audio_duration_s(path) == pytest.approx(4, abs=0.03)
    assert error(load(path), glide(8000)) < 0.02


def test_samples_that_are_not_numbers_become_silence(tmp_path):
    samples = glide(8000)
    samples[[10, 20]] = np.nan, np.inf
    soundfile.write(tmp_path / "a.wav", samples, 8000, "FLOAT")
    assert error(load(tmp_path / "a.wav"), glide(8000)) < 1e-3


def test_joined_mp3s_may_change_rate(tmp_path):
    bare = {"write_xing": "0", "id3v2_version": "0"}
    parts = [
        encode(
            tmp_path / "a.mp3", glide(rate, 2), "libmp3lame", rate_hz=rate, options=bare
        ).read_bytes()
        for rate in (44100, 32000)
    ]
    (tmp_path / "a.mp3").write_bytes(b"".join(parts))
    assert len(load(tmp_path / "a.mp3")) / 8000 == pytest.approx(4, abs=0.2)


@pytest.mark.parametrize(
    ("write", "cause"),
    [
        (lambda path: None, "No such file"),
        (lambda path: path.mkdir(), "is a folder"),
        (lambda path: path.touch(), "is empty"),
        (lambda path: path.write_text("<html>Not found</html>\n" * 50), "is not audio"),
        (lambda path: path.write_bytes(np.random.default_rng(0).bytes(9999)), "is not audio"),
        (lambda path: soundfile.write(path, np.zeros(0), 8000), "holds no samples"),
        (lambda path: soundfile.write(path, np.zeros(8000), 8000), "is silent"),
        (lambda path: soundfile.write(path, glide(1000), 1000), "a sample rate of 1000 Hz"),
    ],
)
def test_an_unusable_file_is_named_with_the_cause(tmp_path, write, cause):
    write(tmp_path / "a.wav")
    with pytest.raises(Unusable, match=f"a.wav: {cause}"):
        load(tmp_path / "a.wav")


def test_a_video_without_sound_is_refused(tmp_path):
    with pytest.raises(Unusable, match="has no sound"):
        load(encode(tmp_path / "a.mp4", None, None, video="mpeg4"))


def test_a_playlist_is_not_followed(wav):
    wav.with_name("list.mp3").write_text(f"ffconcat version 1.0\nfile {wav.name}\n")
    with pytest.raises(Unusable, match="is not audio"):
        load(wav.with_name("list.mp3"))


def test_a_stated_duration_past_the_limit_is_refused_before_decoding(tmp_path):
    soundfile.write(tmp_path / "a.flac", glide(8000), 8000)
    content = bytearray((tmp_path / "a.flac").read_bytes())
    content[22:26] = struct.pack(">I", 13 * 3600 * 8000)  # the header's count of samples
    (tmp_path / "a.flac").write_bytes(content)
    with pytest.raises(Unusable, match="limit of 12 hours"):
        next(stream_audio(tmp_path / "a.flac", sample_rate_hz=8000))


def test_the_duration_limit_holds_where_no_length_is_stated(tmp_path, monkeypatch):
    path = encode(tmp_path / "a.mp3", glide(48000), "libmp3lame", options={"write_xing": "0"})
    monkeypatch.setattr(container, "MAX_DURATION_S", 2)
    for read in (load, audio_duration_s):
        with pytest.raises(Unusable, match="lasts over the limit"):
            read(path)


def test_a_file_past_the_size_limit_is_refused(wav, monkeypatch):
    monkeypatch.setattr(container, "MAX_BYTES", 1000)
    with pytest.raises(Unusable, match="larger than the limit"):
        audio_duration_s(wav)


def test_a_span_must_run_forwards(wav):
    with pytest.raises(UserError, match="end_s"):
        load(wav, start_s=2, end_s=1)


def test_tags_that_are_not_utf8_change_nothing(tmp_path):
    clean, tagged = tmp_path / "clean.wav", tmp_path / "tagged.wav"
    for path in (clean, tagged):
        with soundfile.SoundFile(path, "w", 8000, 1) as file:
            file.title = "raga name"
            file.write(0.5 * np.sin(np.arange(8000) / 5))
    assert b"raga name" in tagged.read_bytes()
    tagged.write_bytes(tagged.read_bytes().replace(b"raga name", "râga nàme".encode("cp1252")))
    found, expected = (load_audio(path, sample_rate_hz=8000) for path in (tagged, clean))
    assert np.array_equal(found, expected)
