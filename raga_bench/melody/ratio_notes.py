"""Notes on a table of frequency ratios, one for each span of a pitch track."""

from collections.abc import Sequence

import numpy as np

from raga_bench.music.cents import OCTAVE_CENTS


def nearest_ratio(
    cents: np.ndarray, ratios: Sequence[float], swaras: Sequence[int] = range(12)
) -> np.ndarray:
    """Return, for each frame, the note whose ratio is nearest, as floats; NaN stays NaN.

    `ratios` rise from 1 through one octave, and `swaras` holds the pitch class of each. Notes
    count semitones from the reference, so they keep their octave.
    """
    centres = OCTAVE_CENTS * np.log2([*ratios, 2.0])
    octaves, within = np.divmod(cents, OCTAVE_CENTS)
    nearest = np.searchsorted((centres[:-1] + centres[1:]) / 2, within)
    return 12 * octaves + np.array([*swaras, 12])[nearest]


def commonest_notes(labels: np.ndarray, starts: np.ndarray) -> np.ndarray:
    """Return the commonest label from each frame of `starts` up to the next, or to the end.

    A span with no voiced frame gives no note, and a tie goes to the lower note.
    """
    spans = np.searchsorted(starts, np.arange(len(labels)), side="right") - 1
    counted = (spans >= 0) & ~np.isnan(labels)
    notes, columns = np.unique(labels[counted].astype(np.int64), return_inverse=True)
    if not len(notes):
        return notes
    flat = np.bincount(spans[counted] * len(notes) + columns, minlength=len(starts) * len(notes))
    counts = flat.reshape(len(starts), len(notes))
    return notes[counts[counts.any(axis=1)].argmax(axis=1)]
