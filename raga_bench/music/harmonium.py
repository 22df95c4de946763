"""The frequency table and the phrase templates of Pendekar et al. (2013)."""

import numpy as np

from raga_bench.music.swaras import parse_sargam

Phrase = tuple[int, ...]

#: The table's first entry is lower Sa.
LOWEST_NOTE = -12
TABLE_SA_HZ = 260.0
#: Table I. It describes one instrument, whose Sa is about 25 cents flat of its other keys.
TABLE_HZ = np.array([
    130, 141, 148, 158, 167, 176, 186, 196, 209, 222, 235, 251,
    260, 280, 296, 314, 332, 351, 372, 394, 419, 443, 470, 500,
    520, 558, 590, 626, 664, 702, 744, 787, 837, 884, 941, 995,
], dtype=float)  # fmt: skip

# What is legible of section II.D, in this project's sargam, by the catalogue's names. The
# repairs are listed in docs/methods/harmonium_templates.md.
_PRINTED = {
    "Bhimpalasi": ".n S; g m P g m; g; R S; g R S; m P; g m P; m; R; S; .n S g; n D P; g m;"
    "P g m; n S'; n S' g' R' S'",
    "Bageshri": ".n .D .n S; g R S; m g R S .n S; g m D; m D; g m n n D; m n D; g m; S m g R S",
    "Yaman": "S .N .D .N S; .N R S; .N R G; R G; .N R; .D .N R S; M G; R M; R; .N G R S; P G;"
    "M R G; R S",
    "Bhupali": "S .D S; .D .P .D S; S R S; S R; S R G P; G R G P; P; P G; S R G P D; R S; S D P;"
    ".D S",
    "Durga": "S R m; m R S; R .D S; S R m P; R m P D; m; R; .D S; S R m P D S'; D P; m P D m R;"
    "S R S .D S",
    "Desh": ".N S; n D P; m G R; G .N S",
    "Kafi": "S R g m g R S; m g R g m; S R; R g; g m; m P g R S; S R g; R g m; g m P; g R;"
    "P m g R; .n S",
    "Khamaj": "S G m G; R S; G m P D n D P; S G m; G m P; m P D; P D n D P; n D P m G R S",
}


def paper_templates() -> dict[str, tuple[Phrase, ...]]:
    """Return the templates of the paper's eight Hindustani ragas."""
    return {raga: tuple(map(parse_sargam, text.split(";"))) for raga, text in _PRINTED.items()}


def table_notes(hz: np.ndarray, *, tolerance_hz: float = 2.0) -> np.ndarray:
    """Return the note of the nearest entry of the table, or NaN if none is within tolerance."""
    errors_hz = np.abs(np.asarray(hz)[:, None] - TABLE_HZ)
    notes = errors_hz.argmin(axis=1) + LOWEST_NOTE
    return np.where(errors_hz.min(axis=1) <= tolerance_hz, notes, np.nan)
