"""Cut a stream of samples into chunks and frames that do not depend on how it arrived."""

from collections.abc import Iterable, Iterator

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view


def chunks(blocks: Iterable[np.ndarray], *, size: int, margin: int) -> Iterator[np.ndarray]:
    """Yield each `size` samples (fewer at the end) with `margin` more on either side.

    Beyond the ends of the stream, the margins are zeros.
    """
    silence = np.zeros(margin, np.float32)
    pending, n_pending = [silence], margin
    for block in blocks:
        pending.append(block)
        n_pending += len(block)
        if n_pending >= size + 2 * margin:
            samples = np.concatenate(pending)
            while len(samples) >= size + 2 * margin:
                yield samples[: size + 2 * margin]
                samples = samples[size:]
            pending, n_pending = [samples], len(samples)
    samples = np.concatenate([*pending, silence])
    for start in range(0, n_pending - margin, size):
        yield samples[start : start + size + 2 * margin]


def centred_frames(chunk: np.ndarray, *, margin: int, length: int, hop: int) -> np.ndarray:
    """Return a view of shape (n_frames, length): one frame about every `hop`-th inner sample."""
    n_frames = -(-(len(chunk) - 2 * margin) // hop)
    return sliding_window_view(chunk, length)[margin - length // 2 :: hop][:n_frames]


def frame_blocks(
    blocks: Iterable[np.ndarray], *, length: int, hop: int, frames_per_block: int = 500
) -> Iterator[np.ndarray]:
    """Yield arrays of shape (n_frames, length). Frame `i` is centred on sample `i * hop`."""
    for chunk in chunks(blocks, size=frames_per_block * hop, margin=length):
        yield centred_frames(chunk, margin=length, length=length, hop=hop)


def magnitudes(frames: np.ndarray, window: np.ndarray, n_fft: int) -> np.ndarray:
    """Return float32 spectra of shape (n_frames, n_fft // 2 + 1), in a sinusoid's amplitude."""
    # SciPy's transform takes longer to import than it saves. NumPy's is as quick if it
    # need not pad, and it stays in single precision only if it has to scale.
    scaled = (2 * n_fft * window / window.sum()).astype(np.float32)
    padded = np.zeros((len(frames), n_fft), np.float32)
    np.multiply(frames, scaled, padded[:, : len(window)])
    return np.abs(np.fft.rfft(padded, norm="forward"))


def hann(length: int) -> np.ndarray:
    """Return a Hann window that peaks at sample `length // 2`."""
    return np.cos(np.pi * (np.arange(length) - length // 2) / length) ** 2


def refine_peaks(curves: np.ndarray, index: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return the position and height of the parabola through each peak and its neighbours.

    `curves` has shape (n_frames, n_points). `index` and the results have (n_frames, n_peaks).
    """
    left, middle, right = (
        np.take_along_axis(curves, np.clip(index + step, 0, curves.shape[1] - 1), axis=1)
        for step in (-1, 0, 1)
    )
    bend = np.minimum(left - 2 * middle + right, -1e-20)
    shift = np.clip(0.5 * (left - right), 0.5 * bend, -0.5 * bend) / bend
    return index + shift, middle - 0.25 * (left - right) * shift


def highest_peaks(curves: np.ndarray, count: int) -> tuple[np.ndarray, np.ndarray]:
    """Return the positions and heights of each row's `count` highest local maxima, highest first.

    Where a row has too few, the rest have a height of minus infinity.
    """
    inner = curves[:, 1:-1]
    peaks = np.where((inner > curves[:, :-2]) & (inner >= curves[:, 2:]), inner, -np.inf)
    rows = np.arange(len(curves))
    index = np.empty((len(curves), count), np.intp)
    found = np.empty((len(curves), count), bool)
    for rank in range(count):
        best = index[:, rank] = peaks.argmax(axis=1)
        found[:, rank] = peaks[rows, best] > -np.inf
        peaks[rows, best] = -np.inf
    position, height = refine_peaks(curves, index + 1)
    return position, np.where(found, height, -np.inf)
