import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from raga_bench.classifiers.raga_automaton import AutomatonClassifier, RagaAutomaton
from raga_bench.errors import UserError
from raga_bench.music.catalogue import Raga, all_ragas
from raga_bench.music.swaras import parse_sargam

BILAHARI = Raga(
    "Bilahari", "carnatic", (), parse_sargam("S R G P D S'"), parse_sargam("S' N D P m G R S")
)


@pytest.mark.parametrize(
    ("sargam", "accepted"),
    [
        ("S R G P m G R S .N .D S", True),
        ("G G P P' D'", True),
        ("G m P", False),  # Ma is for the descent
        ("S' D", False),  # which does not skip Ni
        ("S .R", False),
    ],
)
def test_the_rules_know_ascent_from_descent(sargam, accepted):
    assert RagaAutomaton.from_rules(BILAHARI).accepts(parse_sargam(sargam)) is accepted


def test_the_score_by_hand():
    # There are 12 arcs among 264 possible steps, and no step crosses the pause.
    allowed, slipped = np.log(0.8 / 12 + 0.2 / 264), np.log(0.2 / 264)
    score = RagaAutomaton.from_rules(BILAHARI).score([0, 2, 4, 5, np.nan, 9])
    assert score == pytest.approx((2 * allowed + slipped) / 3)


@given(st.sampled_from(all_ragas()), st.integers(0, 99))
def test_a_generated_melody_is_accepted_and_stays_in_the_raga(raga, seed):
    automaton = RagaAutomaton.from_rules(raga)
    melody = automaton.generate(40, seed=seed)
    assert (len(melody), melody[0]) == (40, 0)
    assert automaton.accepts(melody)
    assert {note % 12 for note in melody} <= {*raga.scale, *raga.anya}
    assert melody == automaton.generate(40, seed=seed)


def test_the_rules_are_learnt_back_from_a_long_melody():
    rules = RagaAutomaton.from_rules(BILAHARI)
    learnt = RagaAutomaton.from_sequences([rules.generate(500)], coverage=1)
    np.testing.assert_equal(learnt.arcs, rules.arcs)


def test_rare_steps_are_left_out_and_dead_ends_avoided():
    notes = [0, 2] * 10 + [4]
    assert not RagaAutomaton.from_sequences([notes], coverage=0.9).accepts([2, 4])
    assert RagaAutomaton.from_sequences([notes], coverage=1).generate(20) == (0, 2) * 10
    with pytest.raises(UserError, match="no cycle"):
        RagaAutomaton.from_sequences([[0, 2, 4]]).generate(5)


def test_a_raga_without_rules_learns_an_automaton_that_need_not_win_by_allowing_more():
    X = [{"notes": [0, 1]}, {"notes": parse_sargam("S R G m P D N S' N D P m G R S R G P D S'")}]
    model = AutomatonClassifier(coverage=1).fit(X, ["Bilahari", "New"], {"Bilahari": BILAHARI})
    details = model.predict_details([{"notes": parse_sargam(s)} for s in ("R G P D", "G m P D")])
    assert details["predicted"].tolist() == ["Bilahari", "New"]
    assert details["accepted_share"] == pytest.approx([1, 1])
