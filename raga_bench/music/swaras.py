"""Notes and sargam. A note is a whole number of semitones above middle Sa."""

import re
from collections.abc import Iterable

from raga_bench.errors import UserError

#: Lower case is komal (flat), except that `m` is shuddha Ma and `M` is tivra Ma.
SWARAS = ["S", "r", "R", "g", "G", "m", "M", "P", "d", "D", "n", "N"]
#: Each swara's frequency over Sa's, as in Chordia and Senturk (2013).
JUST_RATIOS = (
    1.0, 25 / 24, 9 / 8, 6 / 5, 5 / 4, 4 / 3, 45 / 32, 3 / 2, 8 / 5, 5 / 3, 9 / 5, 15 / 8,
)  # fmt: skip

_SEMITONES = {swara: semitone for semitone, swara in enumerate(SWARAS)} | {
    "R1": 1, "R2": 2, "R3": 3, "G1": 2, "G2": 3, "G3": 4, "M1": 5, "M2": 6,
    "D1": 8, "D2": 9, "D3": 10, "N1": 9, "N2": 10, "N3": 11,
}  # fmt: skip
# Word processors and PDFs turn the apostrophe into a quote or a prime, and digits into subscripts.
_TYPOGRAPHY = str.maketrans("’′₁₂₃,", "''123 ")
_SWARA = re.compile(r"(\.*)([A-Za-z][123]?)('*)")
_NOTE_NAME = re.compile(r"([A-Ga-g])([#♯b♭]?)(\d)")


def parse_sargam(text: str) -> tuple[int, ...]:
    """Return the notes of a phrase such as `.N R G M P S'` or `S R2 G3 M1`.

    Spaces or commas separate swaras. Each dot before one lowers it by an octave, and each
    apostrophe after it raises it by one.
    """
    notes = []
    for word in text.translate(_TYPOGRAPHY).split():
        match = _SWARA.fullmatch(word)
        if not match or match[2] not in _SEMITONES or (match[1] and match[3]):
            raise UserError(
                f"'{word}' is not a swara. Write {' '.join(SWARAS)} or R1 to N3, with spaces "
                "between them, .N for the lower octave and S' for the upper."
            )
        notes.append(_SEMITONES[match[2]] + 12 * (len(match[3]) - len(match[1])))
    return tuple(notes)


def to_sargam(notes: Iterable[int]) -> str:
    """Return notes in the notation that `parse_sargam` reads."""
    places = (divmod(int(note), 12) for note in notes)
    return " ".join("." * -octave + SWARAS[swara] + "'" * octave for octave, swara in places)


def note_name_to_hz(name: str) -> float:
    """Return the frequency of a Western note such as `C#3` or `Bb2`, with A4 at 440 Hz."""
    match = _NOTE_NAME.fullmatch(name.strip())
    if not match:
        raise UserError(f"'{name}' is not a note name with an octave, such as C#3 or Bb2")
    letter, accidental, octave = match.groups()
    shift = {"": 0, "#": 1, "♯": 1, "b": -1, "♭": -1}[accidental]
    above_c4 = "C D EF G A B".index(letter.upper()) + shift + 12 * (int(octave) - 4)
    return 440.0 * 2 ** ((above_c4 - 9) / 12)
