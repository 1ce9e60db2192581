import bz2
import gzip
import lzma
import os
import tarfile

import pytest
from hypothesis import given
from hypothesis import strategies as st

from sbml_signcond.base.files import UNFINISHED
from sbml_signcond.errors import UnreadableError, UsageError
from sbml_signcond.inputs import discover, limits, names
from tests.inputs.samples import PDF, SED_ML, WEB_PAGE, lay_out, omex, sbml, tarred, zipped

MODEL = sbml()
posix = pytest.mark.skipif(os.name != "posix", reason="needs POSIX links and pipes")


def outcomes(*paths):
    """Each model's bytes, or the code of its error."""
    found = {}
    for entry in discover(paths).entries:
        try:
            found[entry.model] = entry.source().data
        except UnreadableError as error:
            found[entry.model] = error.code
    return found


@pytest.mark.parametrize(
    ("name", "data"),
    [
        ("m.xml", MODEL),
        ("m.XML", MODEL),
        ("deep/er/m.Sbml", MODEL),
        ("m", MODEL),
        ("m.xml.gz", gzip.compress(MODEL)),
        ("m.xml.bz2", bz2.compress(MODEL)),
        ("m.xml.xz", lzma.compress(MODEL)),
        ("m.xml", gzip.compress(MODEL)),
        ("m.xml.gz", MODEL),
        ("a.zip", zipped({"in/m.xml": MODEL})),
        ("a.zip", zipped({"in\\m.xml": MODEL})),
        ("a.xml", zipped({"m.xml.gz": gzip.compress(MODEL)})),
        ("a.zip.gz", gzip.compress(zipped({"m.xml": MODEL}))),
        ("a.tar", tarred({"m.xml": MODEL})),
        ("a.tgz", tarred({"./m.xml": MODEL}, "gz")),
        ("download", tarred({"m.xml": MODEL}, "xz")),
        ("a.omex", omex({"m.xml": MODEL})),
        ("a.tar.gz", tarred({"b.zip": zipped({"c.omex": omex({"m.xml": MODEL})})}, "gz")),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_model_is_recognised_by_content(tmp_path, name, data):
    lay_out(tmp_path, {name: data})
    assert outcomes(tmp_path) == outcomes(tmp_path / name) == {"m": MODEL}


def test_files_with_one_name_get_a_row_each_whatever_the_order_of_paths(tmp_path):
    lay_out(tmp_path, {"a/m.xml": sbml("1"), "b/M.sbml": sbml("2"), "b/m-2.xml": sbml("3")})
    expected = [("m", sbml("1")), ("M-3", sbml("2")), ("m-2", sbml("3"))]
    assert list(outcomes(tmp_path).items()) == expected
    assert list(outcomes(tmp_path / "b", tmp_path / "a/m.xml", tmp_path).items()) == expected


def test_companions_are_skipped_and_counted(tmp_path):
    sheet = zipped({"[Content_Types].xml": b"<Types/>", "xl/sheet.xml": b"<worksheet/>"})
    files = {"m.xml": MODEL, "run.xml": SED_ML, "b.sedml": SED_ML, "p.pdf": PDF, "d.xlsx": sheet}
    files |= {"README": b"hello", "._m.xml": b"\0\5\26\7", ".git/x.xml": MODEL}
    inventory = discover([lay_out(tmp_path, files)])
    assert [entry.model for entry in inventory.entries] == ["m"]
    once = ("PDF", "office document", "text", "macOS metadata", "hidden folder")
    assert inventory.skipped == {"SED-ML": 2, **dict.fromkeys(once, 1)}


def test_a_file_named_like_a_model_gets_a_row_whatever_it_holds(tmp_path):
    files = {"page.xml": WEB_PAGE, "empty.sbml": b"", "text.ant": b"A -> B; k*A"}
    lay_out(tmp_path, {**files, "page.html": WEB_PAGE})
    assert outcomes(tmp_path).keys() == {"page", "empty", "text"}


def test_compressed_antimony_keeps_its_ending(tmp_path):
    lay_out(tmp_path, {"m.ANT.gz": gzip.compress(b"A -> B; k*A")})
    source = discover([tmp_path]).entries[0].source()
    assert (source.location, source.data) == ("m.ant", b"A -> B; k*A")


def test_an_empty_antimony_file_is_no_model(tmp_path):
    assert outcomes(lay_out(tmp_path, {"m.ant": b"\r\n"})) == {"m": "not_sbml"}


def test_the_manifest_decides_in_a_combine_archive(tmp_path):
    archive = omex({"m.xml": MODEL, "gone.xml": None}, {"old.xml": MODEL, "run.sedml": SED_ML})
    lay_out(tmp_path, {"a.omex": archive})
    assert outcomes(tmp_path) == {"gone": "not_found", "m": MODEL}
    assert discover([tmp_path]).skipped == {"manifest": 1, "SED-ML": 1, "not in manifest": 1}


def test_a_model_with_the_manifests_wrong_name_is_still_found(tmp_path):
    lay_out(tmp_path, {"a.omex": omex({"renamed.xml": None}, {"m.xml": MODEL})})
    assert outcomes(tmp_path) == {"m": MODEL}


def test_damage_costs_only_what_it_touches(tmp_path):
    tar = tarred({"first.xml": MODEL, "second.xml": MODEL * 9})
    files = {"a.tar": tar[:4000], "b.zip": zipped({"m.xml": MODEL})[:-30], "good.xml": MODEL}
    found = outcomes(lay_out(tmp_path, {**files, "c.xml.gz": gzip.compress(MODEL)[:-20]}))
    assert (found.pop("first"), found.pop("good")) == (MODEL, MODEL)
    assert found == dict.fromkeys(("a", "second", "b", "c"), "bad_archive")


def test_a_wrong_offset_is_damage_and_no_fault_of_the_disk(tmp_path):
    data = bytearray(zipped({"m.xml": MODEL}))
    data[-4] = 0x7F
    assert outcomes(lay_out(tmp_path, {"a.zip": data})) == {"m": "bad_archive"}


def test_a_member_with_a_password_says_so(tmp_path):
    data = bytearray(zipped({"m.xml": MODEL}))
    data[data.index(b"PK\1\2") + 8] |= 1
    [entry] = discover([lay_out(tmp_path, {"a.zip": data})]).entries
    with pytest.raises(UnreadableError, match="password"):
        entry.source()


def test_member_names_and_links_never_reach_the_disk(tmp_path):
    outside = lay_out(tmp_path, {"outside.xml": sbml("outside")}) / "outside.xml"
    members = {"../up.xml": MODEL, f"{tmp_path}/absolute.xml": MODEL}
    links = {
        "soft.xml": (tarfile.SYMTYPE, str(outside)),
        "hard.xml": (tarfile.LNKTYPE, str(outside)),
        "twin.xml": (tarfile.LNKTYPE, "../up.xml"),
    }
    folder = lay_out(tmp_path / "in", {"a.tar": tarred(members | links)})
    assert outcomes(folder) == dict.fromkeys(("up", "absolute", "twin"), MODEL)
    assert {path.name for path in tmp_path.rglob("*")} == {"outside.xml", "in", "a.tar"}


@posix
def test_loops_pipes_and_broken_links_do_not_stop_the_search(tmp_path):
    lay_out(tmp_path, {"m.xml": MODEL})
    (tmp_path / "loop").symlink_to(tmp_path)
    (tmp_path / "broken.xml").symlink_to("nowhere")
    os.mkfifo(tmp_path / "pipe.xml")
    assert outcomes(tmp_path) == {"broken": "not_found", "m": MODEL}
    assert discover([tmp_path]).skipped == {"link to a folder": 1, "special file": 1}


def test_a_missing_path_is_wrong_usage(tmp_path):
    with pytest.raises(UsageError, match="nothing-here"):
        discover([tmp_path / "nothing-here"])


def test_a_file_that_is_still_being_written_is_no_input(tmp_path):
    assert outcomes(lay_out(tmp_path, {f"{UNFINISHED}1f": MODEL[:300]})) == {}


def test_the_limit_on_a_model_lies_above_genome_scale_and_holds(tmp_path):
    with (tmp_path / "huge.xml").open("wb") as stream:
        stream.write(MODEL)
        stream.truncate(limits.MODEL_BYTES + 1)
    large = MODEL + b" " * 60 * limits.MB
    lay_out(tmp_path, {"large.xml.gz": gzip.compress(large, 1)})
    found = outcomes(tmp_path)
    assert found["huge"] == "too_large"
    assert len(found["large"]) == len(large)


def test_the_limit_on_a_model_holds_inside_packing(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "MODEL_BYTES", 50_000)
    big = MODEL + b" " * 100_000
    files = {"a.xml.gz": gzip.compress(big), "z.zip": zipped({"b.xml": big, "m.xml": MODEL})}
    assert outcomes(lay_out(tmp_path, files)) == {"a": "too_large", "b": "too_large", "m": MODEL}


@pytest.mark.parametrize("pack", [zipped, tarred])
@pytest.mark.parametrize(("limit", "value"), [("UNPACKED_BYTES", 9000), ("ARCHIVE_MEMBERS", 9)])
def test_an_archive_has_one_allowance_with_those_inside(tmp_path, monkeypatch, pack, limit, value):
    monkeypatch.setattr(limits, limit, value)
    inner = zipped({f"{number}.xml": MODEL for number in range(5)})
    lay_out(tmp_path, {"a.zip": pack({"b.zip": inner, "c.zip": inner})})
    assert outcomes(tmp_path) == {"a": "too_large"}


def test_a_compressed_zip_is_not_unpacked_beyond_the_allowance(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "UNPACKED_BYTES", 9000)
    lay_out(tmp_path, {"a.zip.gz": gzip.compress(b"PK\3\4" + bytes(100_000))})
    assert outcomes(tmp_path) == {"a": "too_large"}


@pytest.mark.parametrize("pack", [gzip.compress, lambda data: zipped({"m.xml": data})])
def test_packing_is_limited_in_depth(tmp_path, pack):
    data = MODEL
    for _ in range(limits.ARCHIVE_DEPTH):
        data = pack(data)
    assert outcomes(lay_out(tmp_path, {"m.xml": data})) == {"m": MODEL}
    assert outcomes(lay_out(tmp_path, {"m.xml": pack(data)})) == {"m": "too_deep"}


@pytest.mark.parametrize(
    ("location", "name"),
    [
        ("a/b.v2.xml", "b.v2"),
        ("x.tar.gz", "x"),
        ("...xml", "model"),
        ("CON.xml", "_CON"),
        ("a\x1b[31m\n:b.xml", "a_[31m__b"),
        ("caf\udce9.xml", "caf_"),
        ("é" * 200, "é" * 60),
    ],
)
def test_names_are_safe_as_file_names(location, name):
    assert names.model_name(location) == name


@given(st.lists(st.text("aA-23", min_size=1, max_size=3)))
def test_names_are_unique_even_where_case_is_ignored(given_names):
    assert len({name.lower() for name in names.unique(given_names)}) == len(given_names)


PACKED = [
    omex({"m.xml": MODEL}),
    tarred({"m.xml": MODEL}),
    tarred({"m.xml": MODEL}, "gz"),
    bz2.compress(MODEL),
    lzma.compress(MODEL),
]


@given(st.sampled_from(PACKED), st.integers(0, 1000), st.binary(min_size=1, max_size=4))
def test_a_damaged_archive_raises_nothing_but_clear_errors(tmp_path, data, place, junk):
    place %= len(data)
    lay_out(tmp_path, {"a.zip": data[:place] + junk + data[place + len(junk) :]})
    inventory = discover([tmp_path])
    assert inventory.entries or inventory.skipped
    codes = {value for value in outcomes(tmp_path).values() if isinstance(value, str)}
    assert codes <= {"bad_archive", "not_found", "too_large"}
