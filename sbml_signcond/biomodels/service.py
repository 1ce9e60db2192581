"""The BioModels service: its address, its search, and the files of an entry."""

import json
import os
import re
from collections.abc import Callable, Iterator
from functools import partial

from sbml_signcond.biomodels import BIOMODELS_ID
from sbml_signcond.biomodels.transport import DownloadError, PassingError, Transport
from sbml_signcond.errors import UsageError

DEFAULT_BASE_URL = "https://www.biomodels.org"
BASE_URL_VARIABLE = "SBML_SIGNCOND_BASE_URL"
CURATED = 'curationstatus:"Manually curated" AND modelformat:"SBML"'
# An id becomes a file name and a part of a URL.
PLAIN_ID = re.compile(r"(?a)\w[\w.-]{0,63}")
_PAGE_SIZE = 100


class _NoMatchError(PassingError):
    """The service says this when nothing matches, and also when its back end fails."""


def address(base_url: str | None) -> str:
    return (base_url or os.environ.get(BASE_URL_VARIABLE) or DEFAULT_BASE_URL).strip().rstrip("/")


def full_id(given: str | int) -> str:
    text = str(given).strip()
    if not PLAIN_ID.fullmatch(text):
        raise UsageError(f"{text!r} is not a BioModels id such as BIOMD0000000027.")
    if text.isdigit():
        return f"BIOMD{int(text):010}"
    return text.upper() if BIOMODELS_ID.fullmatch(text) else text


def search(transport: Transport, query: str) -> list[str]:
    """The ids of all matches. The service may give fewer to a page than it is asked for."""
    ids: dict[str, None] = {}
    offset = matches = 0
    while not ids or len(ids) < matches:
        paging = {"offset": offset, "numResults": _PAGE_SIZE, "sort": "id-asc", "format": "json"}
        read = partial(_page, transport, ids, matches)
        try:
            page, matches = transport.ask("/search", {"query": query, **paging}, read)
        except _NoMatchError:
            if query == CURATED:
                raise
            return []
        ids.update(dict.fromkeys(page))
        offset += len(page)
    return list(ids)


def _page(
    transport: Transport, ids: dict[str, None], promised: int, data: bytes
) -> tuple[list[str], int]:
    """A page's ids and its number of matches, unless it falls behind the earlier pages."""
    try:
        answer = _json(transport, "/search", data)
        page, matches = _listed(answer, "models", "id"), answer.get("matches")
    except DownloadError as error:
        raise PassingError(error.message) from None
    if not isinstance(matches, int):
        raise PassingError("The search answered without its number of matches.")
    if not (promised or page) and matches <= 0:
        raise _NoMatchError("The search found no model, so the service is failing. Try later.")
    if matches < max(promised, len(page)) or ids.keys() >= set(page):
        found = max(matches, promised, len(page))
        raise PassingError(f"The search found {found} models but listed only {len(ids)}.")
    return page, matches


def candidates(
    transport: Transport, model_id: str, is_likely: Callable[[str], bool]
) -> Iterator[tuple[str, bytes]]:
    """An entry's main files, those with a likely name first; its archive if one is missing."""
    path = f"/model/download/{model_id}"
    main = _main_files(transport, model_id)
    missing = not main
    for name in sorted(main, key=lambda name: not is_likely(name)):
        try:
            yield f"file {name}", transport.get(path, {"filename": name})
        except DownloadError as error:
            if error.status not in (400, 404):
                raise
            missing = True
    if missing:
        yield "archive", transport.get(path, {})


def _main_files(transport: Transport, model_id: str) -> list[str]:
    path = f"/model/files/{model_id}"
    try:
        data = transport.get(path, {"format": "json"})
    except DownloadError as error:
        if error.status == 404:
            message = f"There is no model {model_id} at {transport.base_url}."
            raise DownloadError(message, "not_found") from None
        raise
    return _listed(_json(transport, path, data), "main", "name")


def _json(transport: Transport, path: str, data: bytes) -> dict[str, object]:
    try:
        answer = json.loads(data)
    except (ValueError, RecursionError):
        answer = None
    if not isinstance(answer, dict):
        what = "a web page" if b"<html" in data[:4096].lower() else "malformed data"
        raise DownloadError(f"The answer from {transport.base_url}{path} is {what}, not JSON.")
    return answer


def _listed(answer: dict[str, object], key: str, field: str) -> list[str]:
    items = answer.get(key) or []
    if isinstance(items, list) and all(isinstance(i, dict) and field in i for i in items):
        return [str(item[field]) for item in items]
    raise DownloadError(f"The service's answer has no list of {key}[].{field}.")
