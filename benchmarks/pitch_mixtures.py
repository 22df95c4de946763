"""Mixtures with a known melody, for `pitch_trackers.py`.

The development and held-out sets share no drone, no seed and no level. The real voice is held out.
"""

import csv
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import soxr
from scipy.ndimage import gaussian_filter1d
from scipy.signal import fftconvolve

from raga_bench.audio.decode import load_audio

RATE_HZ = 16000
CONTROL_HZ = 1000  # the rate of a synthetic melody's pitch and loudness
DURATION_S = 20
SCALE_CENTS = np.array([-500, -400, -100, 0, 100, 400, 500, 700, 800, 1100, 1200, 1300, 1600, 1900])
VOWELS_HZ = np.array(
    [[730, 1150, 2500], [300, 2200, 2900], [330, 800, 2400], [480, 1850, 2550], [520, 900, 2450]]
)
NOTE_NAMES = ["C", "C#", "D", "D#", "E", "F", "F#", "G", "G#", "A", "A#", "B"]


@dataclass(frozen=True)
class Clip:
    """Samples at `RATE_HZ`, and the true pitch (0 where unvoiced) at `times_s`."""

    group: str
    samples: np.ndarray
    times_s: np.ndarray
    hz: np.ndarray


def synthetic_clips(audio: Path, *, held_out: bool, per_group: int) -> Iterator[Clip]:
    """Yield synthetic melodies over real drones and drum strokes, and bare drones."""
    rng = np.random.default_rng(2 if held_out else 1)
    levels_db = (0, 5, 10) if held_out else (2, 7, 14)
    groups = ["man", "woman", "held Sa", "with violin", "flute", "plucked", "harmonium", "solo"]
    for index in range(per_group):
        for group in [*groups, "bare drone"]:
            tonic_hz = rng.uniform(*{"man": (110, 160), "woman": (185, 250)}.get(group, (120, 240)))
            tonic_hz *= 2 if group == "flute" else 1
            if group == "harmonium":
                tonic_hz = 440 * 2 ** (round(12 * np.log2(tonic_hz / 440)) / 12)
            samples, hz = melody(rng, audio, group, tonic_hz)
            backing = drone(rng, audio, tonic_hz, len(samples), held_out=held_out)
            if group == "bare drone":
                samples, hz = backing, 0 * hz
            elif group != "solo":
                if index % 4 != 3:
                    backing += rng.uniform(0.5, 1.5) * drums(rng, audio, tonic_hz, len(samples))
                samples = samples + backing / rms(backing) * 10 ** (-levels_db[index % 3] / 20)
            samples = samples + rng.normal(0, 0.003, len(samples))
            times_s = np.arange(len(hz)) / CONTROL_HZ
            yield Clip(group, (0.05 * samples).astype(np.float32), times_s[::10], hz[::10])


def real_voice_clips(audio: Path) -> Iterator[Clip]:
    """Yield the annotated voice, transposed by resampling, over held-out drones and drums."""
    rng = np.random.default_rng(3)
    voice = load_audio(audio / "f0/solo.flac", sample_rate_hz=RATE_HZ)
    times_s, hz = np.loadtxt(audio / "f0/truth.csv", delimiter=",").T
    for level_db in (0, 5, 10):
        for cents in (-300, 0, 400, 800):
            ratio = 2 ** (cents / 1200)
            samples = soxr.resample(voice, RATE_HZ * ratio, RATE_HZ)
            sung = np.interp(np.arange(len(samples)) / RATE_HZ, times_s / ratio, hz) > 0
            # Sa is the note sung most: the worst place for a drone.
            counts, edges = np.histogram(np.log2(hz[hz > 0] * ratio), bins=60)
            tonic_hz = 2 ** edges[counts.argmax() : counts.argmax() + 2].mean()
            backing = drone(rng, audio, tonic_hz, len(samples), held_out=True)
            backing += drums(rng, audio, tonic_hz, len(samples))
            samples = samples + backing * rms(samples[sung]) / rms(backing) / 10 ** (level_db / 20)
            yield Clip(f"{level_db} dB", samples.astype(np.float32), times_s / ratio, hz * ratio)


def melody(
    rng: np.random.Generator, audio: Path, kind: str, tonic_hz: float
) -> tuple[np.ndarray, np.ndarray]:
    """Return a melody of unit level in a small hall, and its pitch at `CONTROL_HZ`."""
    cents, starts = notes(rng, held=kind == "held Sa")
    sung = ~np.isnan(cents)
    steps = np.arange(len(cents))
    cents = np.interp(steps, steps[sung], cents[sung])
    if kind == "harmonium":
        samples = harmonium(audio, tonic_hz * 2 ** (cents / 1200), sung, starts)
    else:
        sway = np.clip(wander(rng, 400) - 0.3, 0, 1) * (0 if kind == "held Sa" else 130)
        sway *= np.sin(2 * np.pi * rng.uniform(4, 7) * steps / CONTROL_HZ)
        cents = gaussian_filter1d(cents, rng.uniform(12, 30)) + sway + 5 * wander(rng, 25)
        gain = 10 ** (4 * wander(rng, 250) / 20)
        if kind == "plucked":
            since = steps - starts[np.searchsorted(starts, steps, "right").clip(1) - 1]
            gain *= np.exp(-since.clip(0) / CONTROL_HZ / 0.8)
        elif kind != "held Sa":
            for start in starts[rng.random(len(starts)) < 0.15]:  # consonants
                sung[start : start + rng.integers(30, 100)] = False
        gain *= gaussian_filter1d(sung.astype(float), 8) ** 2
        samples = tone(rng, kind, tonic_hz * 2 ** (cents / 1200), gain)
        if kind == "with violin":  # it follows the singer, late and 8 dB down
            late_hz = tonic_hz * rng.choice([1, 2]) * 2 ** (np.roll(cents, 200) / 1200)
            samples += 0.4 * tone(rng, "violin", late_hz, gain)
    echo = rng.normal(size=RATE_HZ) * np.exp(
        -np.arange(RATE_HZ) / RATE_HZ / rng.uniform(0.04, 0.15)
    )
    echo *= 10 ** (-rng.uniform(12, 25) / 20) / np.linalg.norm(echo)
    samples = samples + fftconvolve(samples, echo)[: len(samples)]
    return samples / rms(samples) * np.sqrt(sung.mean()), sung * tonic_hz * 2 ** (cents / 1200)


def notes(rng: np.random.Generator, *, held: bool) -> tuple[np.ndarray, np.ndarray]:
    """Return phrases as steps in cents, NaN between them, and the index where each note starts."""
    cents = np.full(DURATION_S * CONTROL_HZ, np.nan)
    now, degree, starts = int(rng.integers(300, 1500)), 3, []
    pause_ms = rng.choice([300, 900, 2000])
    while now < len(cents):
        pace_ms = rng.choice([110, 250, 600])
        for _ in range(rng.integers(2, 5) if held else 3000 // pace_ms):
            degree = int(np.clip(degree + rng.choice([-2, -1, -1, 1, 1, 2]), 0, 13))
            starts.append(now)
            now += int(pace_ms * rng.choice([1, 1, 2]))
            cents[starts[-1] : now] = SCALE_CENTS[degree]
        if held:
            starts.append(now)
            now, degree = now + int(rng.integers(4000, 9000)), 3
            cents[starts[-1] : now] = 0
        now += int(pause_ms * rng.uniform(0.7, 1.5))
    return cents, np.array(starts)


def tone(rng: np.random.Generator, kind: str, hz: np.ndarray, gain: np.ndarray) -> np.ndarray:
    """Return harmonics with a random slope; a voice also has changing vowels and some breath."""
    voice = kind not in ("flute", "plucked", "violin")
    slope = {"flute": 2.5, "plucked": 0.6, "violin": 1.0}.get(kind, rng.uniform(0.9, 1.8))
    vowels = np.repeat(VOWELS_HZ[rng.integers(5, size=len(hz) // 500)], 500, axis=0)
    formants_hz = gaussian_filter1d(vowels * rng.uniform(0.95, 1.2), 30, axis=0)
    repeat = RATE_HZ // CONTROL_HZ
    phase = 2 * np.pi * np.cumsum(np.repeat(hz, repeat)) / RATE_HZ
    samples = np.zeros(len(phase))
    for harmonic in range(1, int(6000 / hz.min())):
        level = harmonic**-slope * (harmonic * hz < 6000) * 10 ** (rng.normal(0, 3) / 20)
        for centre_hz, width_hz in zip(formants_hz.T, (110, 140, 220), strict=True):
            if voice:
                response = centre_hz**2 - (harmonic * hz) ** 2 + 1j * width_hz * harmonic * hz
                level = level * centre_hz**2 / np.abs(response)
        wave = np.sin((harmonic * phase % (2 * np.pi) + rng.uniform(0, 6)).astype(np.float32))
        samples += np.repeat(level, repeat) * wave
    local = np.sqrt(gaussian_filter1d((samples**2).reshape(-1, repeat).mean(axis=1), 20))
    samples = samples / np.repeat(local, repeat) + rng.normal(0, 0.04, len(samples))
    samples *= np.repeat(gain, repeat)
    return samples / rms(samples)


def harmonium(audio: Path, hz: np.ndarray, sung: np.ndarray, starts: np.ndarray) -> np.ndarray:
    """Return real harmonium notes, one after another. Notes above the top key are resampled."""
    repeat = RATE_HZ // CONTROL_HZ
    samples = np.zeros(len(hz) * repeat)
    starts = starts[starts < len(hz)]
    for start, end in zip(starts, [*starts[1:], len(hz)], strict=True):
        wanted = round(69 + 12 * np.log2(hz[start] / 440))
        key = min(wanted, 74)
        rate_hz = round(RATE_HZ * 2 ** ((key - wanted) / 12))
        path = audio / f"harmonium/{NOTE_NAMES[key % 12]}{key // 12 - 1}.flac"
        note = load_audio(path, sample_rate_hz=rate_hz, start_s=0.5)
        note = note[: sung[start:end].sum() * repeat]
        samples[start * repeat :][: len(note)] = note / rms(note) * fade(len(note), 100)
    return samples


def drone(
    rng: np.random.Generator, audio: Path, tonic_hz: float, length: int, *, held_out: bool
) -> np.ndarray:
    """Return a tanpura loop at unit level, retuned to the nearest octave of `tonic_hz`."""
    with (audio / "tanpura/manifest.csv").open() as file:
        loops = list(csv.DictReader(file))[int(held_out) :: 2]
    loop = loops[rng.integers(len(loops))]
    octaves = np.log2(tonic_hz / float(loop["tonic_hz"]))
    rate_hz = round(RATE_HZ / 2 ** (octaves - round(octaves)))
    samples = load_audio(audio / "tanpura" / loop["path"], sample_rate_hz=rate_hz)
    samples = np.resize(samples * fade(len(samples), 80), length)
    return samples / rms(samples)


def drums(rng: np.random.Generator, audio: Path, tonic_hz: float, length: int) -> np.ndarray:
    """Return mridangam strokes at unit level, tuned to Sa, on a pulse with rests."""
    ringing = load_audio(audio / "mridangam/dhin.wav", sample_rate_hz=RATE_HZ)
    drum_hz = 100 + np.abs(np.fft.rfft(ringing, RATE_HZ))[100:].argmax()
    octaves = np.log2(tonic_hz / drum_hz)
    rate_hz = round(RATE_HZ / 2 ** (octaves - round(octaves)))
    strokes = [load_audio(p, sample_rate_hz=rate_hz) for p in sorted(audio.glob("mridangam/*.wav"))]
    samples = np.zeros(length)
    for start in range(0, length, round(RATE_HZ * rng.uniform(0.13, 0.4))):
        if rng.random() < 0.75:
            stroke = strokes[rng.integers(len(strokes))][: length - start]
            samples[start : start + len(stroke)] += rng.uniform(0.4, 1) * stroke
    return samples / rms(samples)


def wander(rng: np.random.Generator, smoothing_ms: float) -> np.ndarray:
    noise = gaussian_filter1d(rng.normal(size=DURATION_S * CONTROL_HZ), smoothing_ms)
    return noise / noise.std()


def fade(length: int, ramp: int) -> np.ndarray:
    return np.minimum(np.minimum(np.arange(length), np.arange(length)[::-1]) / ramp, 1)


def rms(samples: np.ndarray) -> float:
    return float(np.sqrt(np.mean(samples**2)))
