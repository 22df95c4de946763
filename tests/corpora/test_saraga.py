import unicodedata

import numpy as np
import pytest

from raga_bench.corpora import saraga
from raga_bench.corpora.recording import Section
from raga_bench.errors import UserError
from tests.corpora.layouts import made_up, write


def reasons(dataset):
    return {entry.recording.rpartition("/")[2]: entry.reason for entry in dataset.skipped}


@pytest.mark.parametrize("tradition", ["carnatic", "hindustani"])
def test_every_item_is_a_recording_or_is_named(tmp_path, tradition):
    write(tmp_path / f"saraga_{tradition}", made_up(f"saraga_{tradition}"))  # as mirdata keeps it
    dataset = saraga.load(path=tmp_path, tradition=tradition)
    (song,) = dataset.recordings
    assert (song.raga, song.artist, song.work) == ("Todi", "A. Singer", "Śrī Song")
    assert (song.tonic_hz, song.audio.name) == (150.5, "Śrī Song.mp3.mp3")
    assert song.sections[0] == Section("pallavi", 0.1, 0.6)
    assert song.sections[1].name == "caranam, fast"
    assert np.flatnonzero(~song.pitch.load().voiced).tolist() == [0, *range(100, 150)]
    assert reasons(dataset) == {
        "Garland": "several ragas",
        "Medley": "several ragas",
        "Unlabelled": "no raga",
        "Untracked": "no pitch track",
    }


def test_options(tmp_path):
    write(tmp_path, made_up("saraga_carnatic"))
    untracked, _ = saraga.load(path=tmp_path, track_missing=True).recordings
    assert (untracked.pitch, untracked.audio.name) == (None, "Untracked.mp3.mp3")
    (song,) = saraga.load(path=tmp_path, pitch="vocal", skip_percussion=False).recordings
    assert set(song.pitch.load().hz[1:]) == {320}


def test_ids_do_not_depend_on_how_accents_are_stored(tmp_path):
    files = made_up("saraga_carnatic")
    write(tmp_path, {unicodedata.normalize("NFD", path): files[path] for path in files})
    assert saraga.load(path=tmp_path).recordings[0].id == "Concert by A. Singer/Śrī Song"


def test_damaged_metadata_costs_one_recording(tmp_path):
    next(write(tmp_path, made_up("saraga_carnatic")).rglob("Medley.json")).write_text("{")
    dataset = saraga.load(path=tmp_path)
    assert len(dataset.recordings) == 1
    assert "Medley.json: damaged" in reasons(dataset)["Medley"]


def test_the_real_layout(real_data):
    folder = real_data("layouts") / "saraga"
    carnatic = saraga.load(path=folder)
    (kriti,) = carnatic.recordings
    assert (kriti.raga, kriti.tonic_hz) == ("Sriranjani", 201.74089)
    assert [section.name for section in kriti.sections] == ["pallavi", "anupallavi", "caranam"]
    assert kriti.sections[0].end_s == pytest.approx(85.3551)
    assert kriti.pitch.load().hop_s == pytest.approx(0.004444, rel=1e-3)
    assert list(reasons(carnatic).values()) == ["no metadata"] * 2
    hindustani = saraga.load(path=folder, tradition="hindustani")
    assert hindustani.recordings[0].sections[0] == Section("alap", 3.298, 59.49)
    assert reasons(hindustani) == {"Raag Bairagi": "no pitch track"}


@pytest.mark.parametrize("line", ["0,5\t1\t85,2\tPallavi", "nan\t1\t85\tPallavi"])
def test_a_section_with_a_damaged_time_is_refused(tmp_path, line):
    (path := tmp_path / "sections.txt").write_text(line, encoding="utf-16")
    with pytest.raises(UserError, match=r"sections\.txt: damaged.*(0,5|nan)"):
        saraga.read_sections(path)
