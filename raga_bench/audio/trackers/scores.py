"""How likely each pitch candidate is to be the melody, given the music around it.

The weights were set on the development mixtures that `docs/audio.md` describes.
"""

import numpy as np

from raga_bench.audio.trackers.candidates import Candidates


def melody_scores(found: Candidates, hop_s: float) -> np.ndarray:
    """Return scores of shape (n_frames, n_candidates), against 0 for no melody."""
    strongest_db = found.level_db[:, 0].astype(np.float64)
    weights = np.maximum(found.clarity[:, 0] - 0.15, 1e-3) ** 2 * 10 ** (strongest_db / 40)

    def usual(values: np.ndarray, span_s: float = 30) -> np.ndarray:
        """Return the strongest candidate's value in the clear, loud frames near each frame."""
        return _local_mean(values[:, 0], weights, round(span_s / hop_s))[:, None]

    scores = 32 * found.clarity + 2 * found.octave - 5.1

    # A violin that shadows the singer, and the hall's echo, are fainter than the singer.
    faint_db = usual(found.level_db, 60) - found.level_db
    scores -= 0.155 * np.maximum(faint_db, 0) + 0.4 * np.maximum(faint_db - 15, 0)

    # Bass strokes lie below the melody's register, and the drone's ringing partials above it.
    octaves = np.log2(found.hz)
    height = octaves - usual(octaves)
    scores -= 3.4 * np.clip(-height - 0.5, 0, 1) + 1.5 * np.clip(height - 0.5, 0, 1)

    # A string heard in a pause is ever present, dead still and faint. A held Sa is not all three.
    scores -= 0.8 * found.persistence * _stillness(octaves, hop_s) * np.clip(faint_db - 4, 0, 8)

    # The drone is alone where nothing is clear for long, or where all that is heard persists and
    # is either several strings at once or much fainter than the recording's melody.
    scores -= 60 * np.clip(0.27 - usual(np.maximum(found.clarity[:, :1], 0)), 0, 0.04)
    unchanging = np.clip((usual(found.persistence) - 0.6) / 0.2, 0, 1)
    several = np.clip(0.8 - usual(found.purity), 0, 0.2)
    melody_db = float(np.average(strongest_db, weights=weights * 10 ** (strongest_db / 20)))
    lull_db = np.clip(melody_db - usual(found.level_db) - 8, 0, 10)
    return scores - unchanging * (30 * several + lull_db)


def _stillness(octaves: np.ndarray, hop_s: float) -> np.ndarray:
    """Return about 1 for a pitch that is there to the cent just before and after, else about 0."""
    drift_cents = np.zeros_like(octaves)
    for lag_s in (-0.06, -0.03, 0.03, 0.06):
        nearest = np.full_like(octaves, np.inf)
        for other in np.roll(octaves, round(lag_s / hop_s), axis=0).T:
            np.minimum(nearest, np.abs(octaves - other[:, None]), out=nearest)
        drift_cents += 1200 * nearest / 4
    return 1 / (1 + (drift_cents / 2.5) ** 2)


def _local_mean(values: np.ndarray, weights: np.ndarray, span: int) -> np.ndarray:
    """Return weighted means over `span` frames, which lean on the overall mean in long pauses."""

    def local_sum(terms: np.ndarray) -> np.ndarray:
        sums = np.cumsum(np.pad(terms, (span // 2 + 1, span // 2)), dtype=np.float64)
        return sums[-len(terms) :] - sums[: len(terms)] + 0.1 * span * terms.mean()

    return (local_sum(values * weights) / local_sum(weights)).astype(np.float32)
