import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from raga_bench.errors import UserError
from raga_bench.music.swaras import JUST_RATIOS, note_name_to_hz, parse_sargam, to_sargam


@pytest.mark.parametrize(
    ("text", "notes"),
    [
        (".N R G M m S'", (-1, 2, 4, 6, 5, 12)),
        ("R1 R2 R3 G1 G2 G3 M1 M2", (1, 2, 3, 2, 3, 4, 5, 6)),
        ("D1 D2 D3 N1 N2 .N3 R2'", (8, 9, 10, 9, 10, -1, 14)),
        (" S,R₂,\tS’ ..P G''", (0, 2, 12, -17, 28)),
        ("", ()),
    ],
)
def test_parse_sargam(text, notes):
    assert parse_sargam(text) == notes


@pytest.mark.parametrize("word", ["X", "SRG", "M3", "r1", ".S'", "p"])
def test_what_is_not_a_swara_is_named(word):
    with pytest.raises(UserError, match=f"'{word}' is not a swara"):
        parse_sargam(f"S {word}")


@given(st.lists(st.integers(-36, 36)))
def test_sargam_round_trip(notes):
    assert parse_sargam(to_sargam(np.array(notes))) == tuple(notes)


def test_just_ratios_in_cents():
    cents = [0, 71, 204, 316, 386, 498, 590, 702, 814, 884, 1018, 1088]
    assert np.round(1200 * np.log2(JUST_RATIOS)).tolist() == cents


@pytest.mark.parametrize(
    ("name", "hz"), [("A4", 440), ("C#3", 138.59), ("D♭3", 138.59), ("bb2", 116.54), ("B3", 246.94)]
)
def test_note_names(name, hz):
    assert note_name_to_hz(name) == pytest.approx(hz, abs=0.01)


@pytest.mark.parametrize("name", ["C#", "H3", "", "440"])
def test_bad_note_names_are_refused(name):
    with pytest.raises(UserError, match="not a note name"):
        note_name_to_hz(name)
