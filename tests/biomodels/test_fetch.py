import email.utils
import os
import socket
import threading
from pathlib import Path
from types import SimpleNamespace

import pytest

from sbml_signcond import fetch
from sbml_signcond.biomodels import transport
from sbml_signcond.errors import SigncondError, UsageError
from sbml_signcond.inputs import limits, load
from sbml_signcond.inputs.downloads import PARALLEL
from sbml_signcond.inputs.locating import locate
from tests.batch.biomodels_server import CUT_OFF, BioModelsServer
from tests.batch.conftest import _no_real_service  # noqa: F401
from tests.inputs.samples import PDF, SED_ML, WEB_PAGE, lay_out, omex, referring, sbml

IDS = [f"BIOMD{number:010}" for number in range(1, 24)]
ONE, TWO = IDS[:2]


@pytest.fixture
def server(monkeypatch):
    models = {model_id: sbml(model_id) for model_id in [*IDS, "MODEL0000000001"]}
    with BioModelsServer(models, page_size=10) as running:
        monkeypatch.setenv("SBML_SIGNCOND_BASE_URL", running.url)
        yield running


@pytest.fixture(autouse=True)
def pauses(monkeypatch):
    """Waiting moves a clock of the test's, and takes no time."""
    waited = []
    clock = SimpleNamespace(monotonic=lambda: sum(waited), time=lambda: 1e9)
    monkeypatch.setattr(transport, "time", clock)
    monkeypatch.setattr(transport.Transport, "_pause", lambda _, s: s and waited.append(s))
    return waited


def stored(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def cache_files():
    return list(Path(os.environ["SBML_SIGNCOND_CACHE"]).glob("*/*"))


def test_ids_may_be_numbers_lower_case_or_repeated(server, tmp_path):
    fetched = fetch([ONE.lower(), 2, "2"], tmp_path)
    assert stored(tmp_path) == {f"{ONE}.xml": sbml(ONE), f"{TWO}.xml": sbml(TWO)}
    assert str(fetched) == "2 models: 2 downloaded, 0 from the cache, 0 already there, 0 failed"


def test_the_curated_set_is_paged_through(server, tmp_path):
    assert list(fetch(output=tmp_path, curated=True).paths) == IDS
    assert server.requests.count("/search") == 3


def test_a_query_is_sent_as_written(server, tmp_path):
    server.models[TWO] = {"a b&c.xml": sbml("Ca2+ #1 = 50%")}
    assert list(fetch(output=tmp_path, query="ca2+ #1 = 50%").paths) == [TWO]
    assert fetch(output=tmp_path, query="nothing says this").paths == {}


def test_a_second_run_fetches_only_what_is_missing(server, tmp_path):
    fetch([ONE, TWO], tmp_path)
    (tmp_path / f"{TWO}.xml").unlink()
    server.requests.clear()
    fetched = fetch(IDS[:3], tmp_path)
    assert (fetched.present, fetched.from_cache, fetched.downloaded) == (1, 1, 1)
    assert {path.rpartition("/")[2] for path in server.requests} == {IDS[2]}


def test_one_failure_does_not_stop_the_rest(server, tmp_path):
    fetched = fetch([ONE, "BIOMD0000009999", TWO], tmp_path)
    assert (fetched.ok, list(fetched.paths)) == (False, [ONE, TWO])
    assert "There is no model BIOMD0000009999" in fetched.failed["BIOMD0000009999"]
    assert server.requests.count("/model/files/BIOMD0000009999") == 1


def test_a_few_requests_run_at_once(server, tmp_path):
    together = threading.Barrier(PARALLEL, timeout=60)
    server.on_request = lambda path: path.startswith("/store") and together.wait()
    assert fetch(IDS[:PARALLEL], tmp_path).ok


def test_an_old_address_redirects(server, tmp_path):
    assert fetch(ONE, tmp_path, base_url=f"{server.url}/old/").ok
    assert server.requests[:2] == [f"/old/model/files/{ONE}", f"/model/files/{ONE}"]


@pytest.mark.parametrize(
    ("data", "phrase"),
    [
        (WEB_PAGE, "a web page"),
        (b"", "empty"),
        (sbml()[:500], "cut off"),
        (b"function dx = f(x)", "plain text"),
        (omex({}, {"paper.pdf": PDF}), "The archive holds no SBML"),
        (omex({"m.xml": WEB_PAGE}), "a web page"),
    ],
    ids=["page", "empty", "half", "matlab", "archive", "page in archive"],
)
def test_only_a_model_is_ever_stored(server, tmp_path, data, phrase):
    server.models[ONE] = {"m.xml": data}
    assert phrase in fetch(ONE, tmp_path).failed[ONE]
    assert (stored(tmp_path), cache_files()) == ({}, [])


@pytest.mark.parametrize(
    ("body", "phrase"),
    [(WEB_PAGE, "a web page, not JSON"), (b"[1]", "malformed"), (b'{"main": [3]}', "main[].name")],
)
def test_a_strange_file_list_is_explained(server, tmp_path, body, phrase):
    server.faults[f"/model/files/{ONE}"] = [(200, {}, body)]
    assert phrase in fetch(ONE, tmp_path).failed[ONE]


@pytest.mark.parametrize(
    "files",
    [
        {"m.omex": omex({"inner.xml": sbml()}, {"run.sedml": SED_ML})},
        {"code.m": b"x = 1", "run.xml": SED_ML, "../m.xml": sbml()},
    ],
    ids=["archive", "several main files"],
)
def test_the_sbml_among_an_entrys_files_is_stored_under_its_id(server, tmp_path, files):
    server.models[ONE] = files
    fetch(ONE, tmp_path)
    assert stored(tmp_path) == {f"{ONE}.xml": sbml()}


def test_a_main_file_that_is_missing_is_taken_from_the_archive(server, tmp_path):
    server.faults[f"/store/{ONE}"] = [(400, {}, b"")]
    fetch(ONE, tmp_path)
    assert stored(tmp_path) == {f"{ONE}.xml": sbml(ONE)}


def test_a_model_in_several_files_stays_an_archive(server, tmp_path):
    server.models[ONE] = {"m.omex": omex({"top.xml": referring("part.xml"), "part.xml": sbml()})}
    assert load(fetch(ONE, tmp_path).paths[ONE]).siblings == {"part.xml": sbml()}
    assert fetch(ONE, tmp_path).present == 1
    assert locate(ONE).model == ONE


def test_passing_failures_are_retried_after_growing_pauses(server, tmp_path, pauses):
    server.faults[f"/store/{ONE}"] = [(503, {}, b""), CUT_OFF, (500, {}, b"")]
    assert fetch(ONE, tmp_path).paths[ONE].read_bytes() == sbml(ONE)
    assert len(pauses) == 3
    assert pauses[0] <= pauses[1] <= pauses[2]


def test_retries_come_to_an_end(server, tmp_path):
    server.faults[f"/model/files/{ONE}"] = [(502, {}, b"")] * 9
    assert "502 Bad Gateway" in fetch(ONE, tmp_path).failed[ONE]
    assert len(server.requests) == transport.ATTEMPTS


@pytest.mark.parametrize("header", ["40", email.utils.formatdate(1e9 + 40, usegmt=True)])
def test_retry_after_is_heeded(server, tmp_path, pauses, header):
    server.faults[f"/model/files/{ONE}"] = [(429, {"Retry-After": header}, b"")]
    assert fetch(ONE, tmp_path).ok
    assert sum(pauses) == pytest.approx(40)


@pytest.mark.parametrize("header", ["", "soon", "-3", "nan", "inf", "1 Jan 99999999999 00:00 GMT"])
def test_a_senseless_retry_after_is_no_pause(header):
    assert transport.retry_after(header) == 0


def test_a_very_long_retry_after_is_reported_and_spares_the_service(server, tmp_path, pauses):
    server.faults = {f"/model/files/{i}": [(503, {"Retry-After": "7200"}, b"")] for i in IDS}
    fetched = fetch(IDS, tmp_path)
    assert all("asks to wait" in fetched.failed[model_id] for model_id in IDS)
    assert len(server.requests) <= PARALLEL
    assert sum(pauses) < transport.LONGEST_PAUSE


def test_a_host_that_is_down_is_not_waited_for_model_by_model(tmp_path, pauses):
    with socket.socket() as reserved:
        reserved.bind(("127.0.0.1", 0))
        url = f"http://127.0.0.1:{reserved.getsockname()[1]}"
        fetched = fetch(IDS, tmp_path, base_url=url)
    assert all(url in fetched.failed[model_id] for model_id in IDS)
    assert len(pauses) <= PARALLEL * transport.ATTEMPTS


def test_a_download_has_the_size_limit(server, tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "MODEL_BYTES", 500)
    assert "limit" in fetch(ONE, tmp_path).failed[ONE]


def test_a_search_that_stops_short_is_an_error(server, tmp_path):
    server.faults["/search"] = [(200, {}, b'{"matches": 5, "models": [{"id": "A"}]}')] * 9
    with pytest.raises(SigncondError, match="found 5 models but listed only 1"):
        fetch(output=tmp_path, curated=True)


@pytest.mark.parametrize(
    "body",
    [b'{"matches": 0, "models": []}', b'{"matches": -1}', b'{"matches": 23}', b"{}", WEB_PAGE],
)
@pytest.mark.parametrize("page", [1, 2, 3])
def test_a_failing_search_is_asked_again_and_is_never_a_short_list(server, tmp_path, body, page):
    def failing(times):
        server.requests.clear()
        faults = {"/search": [(200, {}, body)] * times}
        server.on_request = lambda _: len(server.requests) == page and server.faults.update(faults)
        return fetch(output=tmp_path, curated=True)

    assert list(failing(transport.ATTEMPTS - 1).paths) == IDS
    with pytest.raises(SigncondError) as raised:
        failing(transport.ATTEMPTS)
    assert raised.value.code == "download_failed"


def test_an_id_from_a_search_cannot_name_another_folder(server, tmp_path):
    server.faults["/search"] = [(200, {}, b'{"matches": 1, "models": [{"id": "../up"}]}')]
    assert list(fetch(output=tmp_path / "out", query="x").failed) == ["../up"]
    assert server.requests == ["/search"]


def test_a_users_file_is_never_replaced(server, tmp_path):
    mine = {f"{ONE}.xml": sbml("my edit"), f"{TWO}.xml": WEB_PAGE}
    fetched = fetch([ONE, TWO], lay_out(tmp_path, mine))
    assert stored(tmp_path) == mine
    assert "a web page" in fetched.failed[TWO]


@pytest.mark.parametrize(
    "arguments",
    [
        {},
        {"ids": ONE, "curated": True},
        {"query": " "},
        {"ids": "../x"},
        {"ids": 1, "base_url": "x"},
    ],
)
def test_wrong_usage_asks_the_service_nothing(server, tmp_path, arguments):
    with pytest.raises(UsageError):
        fetch(output=tmp_path / "out", **arguments)
    assert (server.requests, stored(tmp_path)) == ([], {})


def test_an_id_is_located_through_the_cache(server):
    source = locate(ONE.lower())
    server.requests.clear()
    assert locate(ONE) == source
    assert (source.model, source.data, server.requests) == (ONE, sbml(ONE), [])


def test_a_damaged_cache_file_is_downloaded_again(server):
    Path(locate(ONE).path).write_bytes(sbml()[:200])
    assert locate(ONE).data == sbml(ONE)


def test_each_service_has_its_own_cache(server):
    with BioModelsServer({ONE: sbml("mirror")}) as mirror:
        assert [locate(ONE).data, locate(ONE, mirror.url).data] == [sbml(ONE), sbml("mirror")]


def test_a_file_wins_over_an_id(server, tmp_path, monkeypatch):
    monkeypatch.chdir(lay_out(tmp_path, {ONE: sbml("local")}))
    assert (locate(ONE).data, server.requests) == (sbml("local"), [])


def test_a_cache_that_cannot_be_written(server, tmp_path, monkeypatch):
    monkeypatch.setenv("SBML_SIGNCOND_CACHE", str(lay_out(tmp_path, {"file": b""}) / "file"))
    assert fetch(ONE, tmp_path / "out").ok
    with pytest.raises(SigncondError, match="SBML_SIGNCOND_CACHE"):
        locate(ONE)
