"""Transcription by fitting level notes to a whole contour, so that a shake stays one note."""

import numba
import numpy as np

from raga_bench.errors import check_number
from raga_bench.melody.distribution import nearest_step
from raga_bench.melody.notes import Notes, notes_from_labels, stable_notes
from raga_bench.melody.track import PitchTrack

_HELD_S = 0.1
_BRIDGED_S = 0.05
_SHORTEST_S = 0.05


def fitted_notes(
    track: PitchTrack,
    tonic_hz: float,
    *,
    change_cost_s: float = 0.08,
    rarity_cost: float = 0.15,
    farthest_semitones: float = 2.0,
) -> Notes:
    """Return the notes of least total cost, found by dynamic programming.

    Parameters
    ----------
    change_cost_s : float
        A new note costs as much as being one semitone off for this long.
    rarity_cost : float
        A swara costs this many semitones per nat by which it is held less than the most held
        one, so that the middle of a shake does not become a note of its own.
    farthest_semitones : float
        A frame further than this from its note costs no more.
    """
    check_number("change_cost_s", change_cost_s, least=0)
    check_number("rarity_cost", rarity_cost, least=0)
    check_number("farthest_semitones", farthest_semitones, above=0)
    track = track.resampled(max(track.hop_s, 0.01))
    labels = np.full(len(track), np.nan)
    if len(voiced := np.flatnonzero(track.voiced)):
        cents = track.cents(tonic_hz)[voiced]
        steps = nearest_step(cents)
        candidates = np.arange(steps.min(), steps.max() + 1)
        costs = rarity_cost * _rarity_nats(track, tonic_hz)[candidates.astype(int) % 12]
        after_pause = (np.diff(voiced, prepend=-np.inf) - 1) * track.hop_s > _BRIDGED_S + 1e-9
        change_costs = np.where(after_pause, 0.0, change_cost_s / track.hop_s)
        path = _cheapest_path(cents / 100, candidates, costs, change_costs, farthest_semitones)
        labels[voiced] = candidates[path]
        bridged = ~after_pause[1:] & (np.diff(path) == 0)
        gaps = np.flatnonzero(~track.voiced[: voiced[-1]])
        gaps = gaps[gaps > voiced[0]]
        before = np.searchsorted(voiced, gaps) - 1
        labels[gaps] = np.where(bridged[before], labels[voiced[before]], np.nan)
    return notes_from_labels(labels, track.hop_s, shortest_s=_SHORTEST_S)


def _rarity_nats(track: PitchTrack, tonic_hz: float) -> np.ndarray:
    held = stable_notes(track, tonic_hz, shortest_s=_HELD_S)
    held_s = np.bincount(held.semitones % 12, held.durations_s, minlength=12)
    # One second more each stops a short clip from fixing a scale; the 2% keeps rare swaras open.
    held_s = held_s + 1.0 + 0.02 * held_s.max()
    return np.log(held_s.max() / held_s)


@numba.njit(cache=True, nogil=True)
def _cheapest_path(
    semitones: np.ndarray,
    candidates: np.ndarray,
    costs: np.ndarray,
    change_costs: np.ndarray,
    farthest: float,
) -> np.ndarray:
    n_frames = len(semitones)
    totals = np.zeros(len(candidates))
    changed = np.empty((n_frames, len(candidates)), np.bool_)
    best_before = np.empty(n_frames, np.intp)
    for frame in range(n_frames):
        best_before[frame] = totals.argmin()
        changing = totals[best_before[frame]] + change_costs[frame]
        for note in range(len(candidates)):
            changed[frame, note] = changing < totals[note]
            error = min(abs(semitones[frame] - candidates[note]), farthest)
            totals[note] = min(changing, totals[note]) + error + costs[note]
    path = np.empty(n_frames, np.intp)
    current = totals.argmin()
    for frame in range(n_frames - 1, -1, -1):
        path[frame] = current
        if changed[frame, current]:
            current = best_before[frame]
    return path
