"""The raga catalogue: model-labelled descriptions, read from the tables in `data/`."""

import csv
import functools
from dataclasses import dataclass
from pathlib import Path

from raga_bench.errors import check_choice
from raga_bench.music.swaras import parse_sargam

TRADITIONS = ("carnatic", "hindustani")
_DATA_DIR = Path(__file__).with_name("data")


@dataclass(frozen=True)
class Raga:
    """One raga of one tradition. Notes are semitones above middle Sa.

    Attributes
    ----------
    name : str
        Plain ASCII, unique within its tradition.
    arohana, avarohana : tuple of int
        The ascent and the descent, with their zigzag (vakra) turns.
    vadi, samvadi : int or None
        Pitch classes of the two most prominent swaras. None for Carnatic ragas.
    pakads : tuple of tuple of int
        Characteristic phrases. It may be empty.
    anya : tuple of int
        Pitch classes that are heard now and then but are in neither ascent nor descent.
    melakarta : int or None
        A Carnatic raga's parent scale, from 1 to 72; its own number if `is_melakarta`.
    thaat : str or None
        A Hindustani raga's parent scale, if one of the ten holds it.
    """

    name: str
    tradition: str
    aliases: tuple[str, ...]
    arohana: tuple[int, ...]
    avarohana: tuple[int, ...]
    vadi: int | None = None
    samvadi: int | None = None
    pakads: tuple[tuple[int, ...], ...] = ()
    anya: tuple[int, ...] = ()
    melakarta: int | None = None
    is_melakarta: bool = False
    thaat: str | None = None

    @property
    def scale(self) -> tuple[int, ...]:
        """The sorted pitch classes of the ascent and descent."""
        return tuple(sorted({note % 12 for note in self.arohana + self.avarohana}))


def all_ragas(tradition: str | None = None) -> tuple[Raga, ...]:
    """Return the ragas of one tradition, or of both. There are none for `makam`."""
    if tradition is None:
        return _catalogue()
    check_choice("tradition", tradition, (*TRADITIONS, "makam"))
    return tuple(raga for raga in _catalogue() if raga.tradition == tradition)


@functools.cache
def _catalogue() -> tuple[Raga, ...]:
    return (
        *_read_table("melakartas.tsv", "carnatic", is_melakarta=True),
        *_read_table("janyas.tsv", "carnatic"),
        *_read_table("hindustani.tsv", "hindustani"),
    )


def _read_table(file_name: str, tradition: str, *, is_melakarta: bool = False) -> list[Raga]:
    lines = (_DATA_DIR / file_name).read_text(encoding="utf-8").splitlines()
    return [
        Raga(
            name=row["name"],
            tradition=tradition,
            aliases=_items(row["aliases"]),
            arohana=parse_sargam(row["arohana"]),
            avarohana=parse_sargam(row["avarohana"]),
            vadi=next(iter(parse_sargam(row.get("vadi", ""))), None),
            samvadi=next(iter(parse_sargam(row.get("samvadi", ""))), None),
            pakads=tuple(parse_sargam(phrase) for phrase in _items(row["pakads"])),
            anya=parse_sargam(row["anya"]),
            melakarta=int(row["melakarta"]) if "melakarta" in row else None,
            is_melakarta=is_melakarta,
            thaat=row.get("thaat") or None,
        )
        for row in csv.DictReader(lines, delimiter="\t", restval="")
    ]


def _items(cell: str) -> tuple[str, ...]:
    return tuple(item.strip() for item in cell.split(";") if item.strip())
