"""One wording gives a note's stored message and its named, shortened text."""

import pytest

from sbml_signcond import read_antimony
from sbml_signcond.network.notes import NoteStyle, make_note, reworded

NAMED = NoteStyle(name=str.upper, formula=str.upper, most=2, brief=True)


def shown(note, style=NAMED):
    return reworded(note.code, note.message, note.data, style)


def test_the_data_keep_what_the_message_cuts():
    ids = [f"s{number}" for number in range(25)]
    note = make_note("missing_volume", ids=ids)
    assert note.data == {"ids": ids}
    assert note.message.endswith("'s19' and 5 more.")
    assert shown(note).endswith("count as 1: 'S0', 'S1' and 23 more.")


def test_a_rate_rule_keeps_its_prime_and_a_brief_note_only_its_zeros():
    (note,) = read_antimony("x' = a - b*x + c*x^2; x = 1; a = 1; b = 1; c = 0").notes
    assert note.data == {"flows": ["x'"], "zeros": ["c"]}
    assert shown(note, NoteStyle(name=str.upper)).endswith("out of 'X''. Stored as zero: 'C'.")
    assert shown(note).endswith("were left out. Stored as zero: 'C'.")


def test_an_id_that_is_a_word_of_the_sentence_is_named_only_in_the_list():
    note = make_note("domain", differences=["the - states"], leaking=["the - states"])
    assert shown(note).startswith("The verdict is only about the states where THE - STATES > 0.")


def test_long_differences_are_counted():
    differences = [f"total_{number} - {'x' * 40}" for number in range(11)]
    assert shown(make_note("domain", differences=differences, negative=differences[:2])) == (
        "The verdict is only about the states where 11 differences in the rates are positive. "
        "The initial state is not one of them: at least one starts negative."
    )


def test_held_inputs_are_named_and_formulas_are_not():
    note = make_note(
        "held_input", at_time=["u", "sin(time)"], values=["2", "1"], time=["3"], cases=[]
    )
    assert shown(note).endswith("at their value at time 3: U = 2, (sin(time)) = 1.")


@pytest.mark.parametrize(
    ("code", "data"),
    [("amounts", {}), ("amounts", {"ids": ["y"]}), ("domain", {"z": []}), ("new", {"ids": ["x"]})],
)
def test_a_message_stands_unless_its_data_give_it(code, data):
    assert reworded(code, "Mind 'x'.", data, NAMED) == "Mind 'x'."


def test_two_long_differences_that_begin_alike_both_bound_the_domain():
    names = [f"a_rather_long_name_of_a_species_{n}" for n in range(8)]
    pool = " + ".join(names)
    text = "".join(f"-> {name}; k; {name} -> ; k*{name}; {name} = 1; " for name in names)
    text += f"-> x; sqrt(T - ({pool} + x)); x -> ; k*x; -> y; sqrt(T - ({pool} + y)); y -> ; k*y;"
    network = read_antimony(f"{text} k = 1; T = 99; x = 1; y = 1")
    assert len(network.system.assigned) == len(network.domain) == 2
    (note,) = (note for note in network.notes if note.code == "domain")
    told = reworded(note.code, note.message, note.data, NoteStyle(most=19))
    assert "2 differences in the rates are positive" in told
    assert "..." not in told
