"""The transcription heuristics, by name."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from raga_bench.audio.flux import flux_onsets_s
from raga_bench.errors import UserError, check_choice, check_number
from raga_bench.melody.notes import (
    Notes,
    duration_notes,
    hill_peak_notes,
    quantised_notes,
    stable_notes,
)
from raga_bench.melody.onsets import gradient_onsets_s, tones_between
from raga_bench.melody.track import PitchTrack


def _fitted(track: PitchTrack, tonic_hz: float) -> Notes:
    from raga_bench.melody.note_fitting import fitted_notes  # numba is slow to import

    return fitted_notes(track, tonic_hz)


def _gradient(track: PitchTrack, tonic_hz: float) -> Notes:
    return tones_between(track, gradient_onsets_s(track)).notes(tonic_hz)


#: The heuristics that need only a pitch track.
FROM_PITCH: dict[str, Callable[[PitchTrack, float], Notes]] = {
    "fitted": _fitted,
    "quantised": quantised_notes,
    "stable": partial(stable_notes, shortest_s=0.05),
    "hill_peak": hill_peak_notes,
    "duration": duration_notes,
    "gradient": _gradient,
}
HEURISTICS = (*FROM_PITCH, "flux")
DEFAULT_HEURISTIC = "fitted"


def transcribe(
    track: PitchTrack,
    tonic_hz: float,
    *,
    heuristic: str = DEFAULT_HEURISTIC,
    audio: Path | None = None,
) -> Notes:
    """Return the notes of a melody. `flux` also needs the `audio` that the track came from."""
    check_choice("heuristic", heuristic, HEURISTICS)
    check_number("tonic_hz", tonic_hz, above=0)
    if heuristic in FROM_PITCH:
        return FROM_PITCH[heuristic](track, tonic_hz)
    if audio is None:
        raise UserError("the flux heuristic needs audio, not a pitch track")
    return tones_between(track, flux_onsets_s(audio)).notes(tonic_hz)
