import pytest

from sbml_signcond import analyze, read_antimony, read_sbml, survey
from tests.inputs.samples import is_checked_against_its_file, lay_out, zipped

STEADY = "model steady()\n -> A; 2\n A -> ; A\nend\n"
DRAINS = "model drains()\n B -> ; B\nend\n"


@pytest.mark.parametrize(
    "text",
    [
        "A -> B; 3*A^2 \u2212 B",
        "A\u00a0->\u202fB;\u20093*A^2 - B\u200b",
        "A \u2013> B; 3\u00d7A\u00b2 \u2013 30e\u22121\u00b7B/3",
        "A \u2192 B\uff1b 3*A^2 - B # 5 \u00b5M\rA is \u201c\u03b1 \u2212 x\u201d",
        "A\u2032 = B \u2212 3*A^2\u2028B\u2019 = 3*A\u00b3*A\u207b\u00b9 - B",
    ],
)
def test_typeset_signs_are_read_as_meant(text):
    assert read_antimony(text).rhs({"A": 2, "B": 5}) == pytest.approx({"A": -7, "B": 7})


def test_names_keep_their_signs():
    text = 'model m()\n A -> ; A\nend\nm is "Ca\u00b2 \u2212 x"'
    assert read_antimony(text).name == "Ca\u00b2 \u2212 x"


@pytest.mark.parametrize("character", ["\u03b1", "\u00bd", "\0", "\U0001f600"])
def test_any_other_character_is_named_with_its_line(tmp_path, character):
    folder = lay_out(tmp_path, {"m.ant": f"/* é\n */\nA -> ; {character}*A".encode()})
    result = analyze(folder / "m.ant")
    assert result.reason == "invalid_antimony"
    assert f"Line 3 has the character {character!r}" in result.message


@pytest.mark.parametrize("name", ["m.txt", "m.TXT", "m.antimony", "m"])
@pytest.mark.parametrize("text", [STEADY, "# note\n-> A; 2\nA -> ; A", "x' = 2 - x"])
def test_antimony_under_any_name_is_read_when_it_is_named(tmp_path, name, text):
    result = analyze(lay_out(tmp_path, {name: text.encode("utf-16")}) / name)
    assert (result.model, result.verdict) == ("m", "exactly_one")
    assert is_checked_against_its_file(result)


def test_prose_is_still_not_a_model(tmp_path):
    folder = lay_out(tmp_path, {"notes.txt": b"The model, as I see it: A -> B (fast)."})
    assert analyze(folder / "notes.txt").reason == "not_sbml"


def test_independent_models_get_a_row_each(tmp_path):
    files = {
        "both.ant": STEADY + DRAINS,
        "loose.ant": STEADY + "C -> ; C",
        "nested.ant": f"function f(x) x end\n{STEADY}# model x() end\nmodel y()\n s: steady()\nend",
        "skipped.txt": STEADY,
    }
    files = {name: text.encode() for name, text in files.items()}
    folder = lay_out(tmp_path / "in", files | {"z.zip": zipped({"z.ant": files["both.ant"]})})
    table = survey(folder, tmp_path / "out", jobs=1, progress=False)
    assert dict(zip(table.model, table.verdict, strict=True)) == {
        **dict.fromkeys(["both__steady", "loose__steady", "nested", "z__steady"], "exactly_one"),
        **dict.fromkeys(["both__drains", "loose____main", "z__drains"], "none"),
    }
    assert is_checked_against_its_file(tmp_path / "out")


@pytest.mark.parametrize(
    ("text", "taken"),
    [(STEADY + DRAINS, "drains"), (STEADY.replace("l s", "l *s") + DRAINS, "steady")],
)
def test_analyze_says_which_model_it_took(tmp_path, text, taken):
    path = lay_out(tmp_path, {"both.ant": text.encode()}) / "both.ant"
    for result in (analyze(path), analyze(read_antimony(text))):
        assert result.verdict == {"drains": "none", "steady": "exactly_one"}[taken]
        assert f"this is '{taken}'" in " ".join(str(result).split())
    assert read_sbml(f"{path}!/steady").species == ["A"]
