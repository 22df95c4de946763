"""From a melody to an answer: find the tonic, ask a model, and decide whether to trust it."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from raga_bench.audio.tonic import estimate_tonic
from raga_bench.melody.tonic import TonicCandidate
from raga_bench.melody.track import PitchTrack
from raga_bench.recognition.doubts import NO_MELODY, doubt_about
from raga_bench.recognition.listening import Listening
from raga_bench.recognition.query import Candidate, Query, Recogniser

#: The least probability of a confident answer.
CONFIDENT = 0.6
_TONIC_TEMPER, _LEAST_TONIC_SCORE = 0.5, 0.01


@dataclass(frozen=True)
class Identification:
    """The answer for one recording.

    Attributes
    ----------
    file : str or None
        None for a track that was in memory.
    tonic_hz : float or None
        As given, or the estimate from which the first raga is heard. None without a melody.
    ragas : list of Candidate
        Each has a `name`, `probability`, `tradition` and `model`; best first. It is empty if
        there is no melody to guess from.
    doubt : str or None
        Why the answer is not `confident`.
    calibrated : bool
        False if the probabilities are a classifier's own scores or shares of votes.
    """

    file: str | None
    tonic_hz: float | None
    ragas: list[Candidate]
    doubt: str | None
    calibrated: bool = True
    track: PitchTrack | None = field(default=None, repr=False, compare=False)

    @property
    def confident(self) -> bool:
        return self.doubt is None

    @property
    def raga(self) -> str | None:
        """The likeliest raga's name, also when the answer is not `confident`."""
        return self.ragas[0].name if self.ragas else None

    def as_record(self) -> dict[str, Any]:
        """Return what `raga-bench identify --json` prints for a file."""
        return {
            "file": self.file,
            "tonic_hz": self.tonic_hz and round(self.tonic_hz, 2),
            "confident": self.confident,
            "doubt": self.doubt,
            "model": self.ragas[0].model if self.ragas else None,
            "calibrated": self.calibrated,
            # Rounded down, so that they never add up to more than 1.
            "ragas": [
                vars(raga) | {"probability": int(raga.probability * 1e6) / 1e6}
                for raga in self.ragas
            ],
        }


def recognise(
    recogniser: Recogniser,
    track: PitchTrack,
    *,
    file: str | None = None,
    audio: Path | None = None,
    tonic_hz: float | None = None,
    tradition: str | None = None,
    top: int | None = None,
) -> Identification:
    """Return the `top` likeliest ragas of a melody. `audio` lets its drone decide the tonic."""
    melody = Listening.to(track)
    doubt = doubt_about(melody)
    if doubt is not None and doubt.rules_out:
        return Identification(file, tonic_hz, [], doubt.reason, track=track)
    if tonic_hz is None:
        tonics = _tempered(estimate_tonic(track, audio))
    else:
        tonics = [TonicCandidate(tonic_hz, 1.0)]
    opinion = recogniser.opinion(Query(track, tonics, tonic_hz is not None, audio, tradition))
    reason: str | None
    if doubt is not None:
        reason = doubt.reason
    elif not opinion.ragas:
        reason = f"the model names no {tradition} raga for it"
    elif opinion.ragas[0].probability < CONFIDENT:
        reason = "no raga stands out"
    else:
        reason = None if opinion.calibrated else "the model had too few recordings to be tested"
    ragas = opinion.ragas[:top]
    return Identification(file, opinion.tonic_hz, ragas, reason, opinion.calibrated, track)


def silent(file: str, tonic_hz: float | None) -> Identification:
    return Identification(file, tonic_hz, [], NO_MELODY.reason)


def _tempered(tonics: list[TonicCandidate]) -> list[TonicCandidate]:
    """Give the runners-up more of a chance: they are right more often than their scores say."""
    total = sum(tonic.score**_TONIC_TEMPER for tonic in tonics)
    tempered = [TonicCandidate(t.tonic_hz, t.score**_TONIC_TEMPER / total) for t in tonics]
    return [tonic for tonic in tempered if tonic.score >= _LEAST_TONIC_SCORE]
