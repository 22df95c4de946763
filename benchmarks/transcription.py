"""Each transcription heuristic against the svara annotations of the `varnam` corpus.

    python benchmarks/transcription.py [--search]

The annotations give a degree, so any variant of it that the raga uses is right. Their octave marks
are incomplete, so octaves are ignored, and a svara that is sung twice running counts once.
"""

import argparse
import itertools
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np
from mir_eval.util import match_events
from rapidfuzz.distance import Levenshtein

from raga_bench.audio.transcription import FROM_PITCH
from raga_bench.corpora import varnam
from raga_bench.corpora.recording import Recording
from raga_bench.errors import UserError
from raga_bench.melody.note_fitting import fitted_notes
from raga_bench.melody.notes import Notes, duration_notes, quantised_notes
from raga_bench.melody.track import PitchTrack
from raga_bench.music.names import find_raga

#: The options of `fitted` were chosen on these singers alone.
DEVELOPMENT_SINGERS = ("Badrinarayanan", "Dharini", "Prasanna")
DEGREES = "SRGMPDN"
#: No raga of this corpus has a vivadi svara, so a semitone has one degree.
DEGREE_OF_SEMITONE = np.array([0, 1, 1, 2, 2, 3, 3, 4, 5, 5, 6, 6])
FOREIGN, NO_NOTE = 7, 8
ONSET_WINDOW_S = 0.15
LONGEST_GAP_S = 0.05
ROW = "{:26}{:>7}{:>16}{:>8}{:>11}{:>8}{:>13}"

Heuristic = Callable[[PitchTrack, float], Notes]


@dataclass(frozen=True, eq=False)
class Song:
    """`degrees` names each pitch class. `lines` are runs of svaras with no gap between them."""

    track: PitchTrack
    tonic_hz: float
    degrees: np.ndarray
    lines: list[list[varnam.TimedSvara]]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument(
        "--search", action="store_true", help="try options of `fitted` on the development singers"
    )
    args = parser.parse_args()
    try:
        recordings = varnam.load().recordings
    except UserError as error:
        parser.exit(1, f"error: {error}\n")
    for is_development in (True,) if args.search else (True, False):
        songs = [song(r) for r in recordings if (r.artist in DEVELOPMENT_SINGERS) == is_development]
        n_svaras = sum(len(line) for each in songs for line in each.lines)
        part = "Development" if is_development else "Held-out"
        print(f"\n{part} singers: {len(songs)} recordings, {n_svaras} svaras; figures in %")
        print(f"{100 * _unvoiced_share(songs):.1f}% of the annotated time has no pitch")
        headings = "time", "sequence error", "note F", "precision", "recall", "notes/svara"
        print(ROW.format("heuristic", *headings))
        for name, heuristic in (_options() if args.search else _heuristics()).items():
            *shares, density = scores(songs, heuristic)
            print(ROW.format(name, *(f"{100 * share:.1f}" for share in shares), f"{density:.2f}"))


def song(recording: Recording) -> Song:
    raga = find_raga(recording.raga, "carnatic")
    assert raga and recording.pitch and recording.tonic_hz
    degrees = np.where(np.isin(range(12), raga.scale + raga.anya), DEGREE_OF_SEMITONE, FOREIGN)
    lines: list[list[varnam.TimedSvara]] = []
    for svara in varnam.read_annotations(recording):
        if not lines or svara.start_s - lines[-1][-1].end_s > LONGEST_GAP_S:
            lines.append([])
        lines[-1].append(svara)
    return Song(recording.pitch.load(), recording.tonic_hz, degrees, lines)


def scores(songs: list[Song], heuristic: Heuristic) -> tuple[float, ...]:
    """Pool the counts of all lines. Time that is not annotated plays no part."""
    counts = [row for s in songs for row in _counts(s, heuristic(s.track, s.tonic_hz))]
    right_s, total_s, n_edits, n_matched, n_found, n_true = np.sum(counts, axis=0)
    return (
        right_s / total_s,
        n_edits / n_true,
        2 * n_matched / (n_found + n_true),
        n_matched / max(n_found, 1),
        n_matched / n_true,
        n_found / n_true,
    )


def _counts(song: Song, notes: Notes) -> Iterator[tuple[float, ...]]:
    named = song.degrees[notes.semitones % 12]
    for line in song.lines:
        starts_s, ends_s = np.array([(svara.start_s, svara.end_s) for svara in line]).T
        true = np.array([DEGREES.index(svara.svara) for svara in line])
        inside = (notes.offsets_s > starts_s[0]) & (notes.onsets_s < ends_s[-1])
        found, onsets_s = named[inside], np.maximum(notes.onsets_s[inside], starts_s[0])
        overlaps_s = np.minimum.outer(ends_s, notes.offsets_s[inside])
        overlaps_s -= np.maximum.outer(starts_s, onsets_s)
        right_s = overlaps_s.clip(0)[true[:, None] == found].sum()
        total_s = (ends_s - starts_s).sum()
        true, starts_s = _once(true, starts_s)
        found, onsets_s = _once(found, onsets_s)
        # Moving each degree to a time of its own lets one matching check both onset and name.
        matches = match_events(starts_s + 1e5 * true, onsets_s + 1e5 * found, ONSET_WINDOW_S)
        n_edits = Levenshtein.distance(true.tolist(), found.tolist())
        yield right_s, total_s, n_edits, len(matches), len(found), len(true)


def _once(degrees: np.ndarray, onsets_s: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    is_new = np.diff(degrees, prepend=NO_NOTE) != 0
    return degrees[is_new], onsets_s[is_new]


def _always_sa(track: PitchTrack, tonic_hz: float) -> Notes:
    return Notes(np.zeros(1, int), np.zeros(1), np.array([track.duration_s]))


def _fitted_earlier(track: PitchTrack, tonic_hz: float) -> Notes:
    """A probe of the annotations, not a heuristic: it gains if they run ahead of the singing."""
    notes = fitted_notes(track, tonic_hz)
    return Notes(notes.semitones, notes.onsets_s - 0.1, notes.offsets_s - 0.1)


def _unvoiced_share(songs: list[Song]) -> float:
    parts = [s.track.between(line[0].start_s, line[-1].end_s) for s in songs for line in s.lines]
    return 1 - sum(part.voiced_s for part in parts) / sum(part.duration_s for part in parts)


def _heuristics() -> dict[str, Heuristic]:
    return {
        **FROM_PITCH,
        "duration, undecided=wait": partial(duration_notes, undecided="wait"),
        "baseline: every frame": partial(quantised_notes, shortest_s=0),
        "baseline: always Sa": _always_sa,
        "probe: fitted, 0.1 s early": _fitted_earlier,
    }


def _options() -> dict[str, Heuristic]:
    grid = itertools.product((0.04, 0.08, 0.16), (0.0, 0.15, 0.3), (2.0, 4.0))
    return {
        f"{change} s, {rarity}, {farthest}": partial(
            fitted_notes, change_cost_s=change, rarity_cost=rarity, farthest_semitones=farthest
        )
        for change, rarity, farthest in grid
    }


if __name__ == "__main__":
    main()
