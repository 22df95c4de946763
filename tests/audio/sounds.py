"""Signals whose pitch is known, and files in each format."""

import av
import numpy as np

RATE_HZ = 16000


def tone(hz, duration_s=None, *, rate_hz=RATE_HZ, n_harmonics=8):
    """Return harmonics of a steady pitch, or of one pitch per sample."""
    if duration_s is not None:
        hz = np.full(round(duration_s * rate_hz), float(hz))
    phase = 2 * np.pi * np.cumsum(hz) / rate_hz
    harmonics = range(1, n_harmonics + 1)
    return 0.2 * sum(np.sin(h * phase) / h * (h * hz < 0.45 * rate_hz) for h in harmonics)


def silence(duration_s):
    return np.zeros(round(duration_s * RATE_HZ))


def cents_off(hz, true_hz):
    """Return each frame's distance from the truth, infinite where it is unvoiced."""
    return np.nan_to_num(np.abs(1200 * np.log2(hz / true_hz)), nan=np.inf)


def encode(path, samples, codec, *, rate_hz=48000, video=False, options=None):
    """Write mono `samples` as stereo, in the container that the suffix names, with any picture."""
    with av.open(str(path), "w", options=options) as container:
        picture = container.add_stream(video, rate=1, width=16, height=16) if video else None
        sound = container.add_stream(codec, rate=rate_hz, layout="stereo") if codec else None
        if picture:
            container.mux(picture.encode(av.VideoFrame(16, 16, "yuv420p")) + picture.encode())
        if sound:
            channels = np.stack([samples, samples]).astype(np.float32)
            frame = av.AudioFrame.from_ndarray(channels, format="fltp", layout="stereo")
            frame.sample_rate, frame.pts = rate_hz, 0
            container.mux(sound.encode(frame) + sound.encode())
    return path
