"""Getting models from BioModels into a folder, by way of the cache."""

import contextlib
import tempfile
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import partial
from multiprocessing.pool import ThreadPool
from pathlib import Path

from sbml_signcond.base.files import OutputError, make_folder
from sbml_signcond.base.progress import Progress, shown
from sbml_signcond.base.source import Source
from sbml_signcond.biomodels import cache, service
from sbml_signcond.biomodels.cache import ModelDownload
from sbml_signcond.biomodels.transport import DownloadError, Transport
from sbml_signcond.errors import SigncondError, UnreadableError, UsageError, option
from sbml_signcond.inputs import kinds, limits, names
from sbml_signcond.inputs.discovery import PathLike, absolute
from sbml_signcond.inputs.loading import load
from sbml_signcond.inputs.streams import explained
from sbml_signcond.inputs.text import sbml_text

PARALLEL = 4


@dataclass
class Fetched:
    """By id: the file of each model that is now in the folder, and why each other one is not."""

    paths: dict[str, Path] = field(default_factory=dict)
    failed: dict[str, str] = field(default_factory=dict)
    downloaded: int = 0
    from_cache: int = 0
    present: int = 0

    @property
    def ok(self) -> bool:
        return not self.failed

    def __str__(self) -> str:
        count = len(self.paths) + len(self.failed)
        return (
            f"{count} model{'' if count == 1 else 's'}: {self.downloaded} "
            f"downloaded, {self.from_cache} from the cache, {self.present} already there, "
            f"{len(self.failed)} failed"
        )


def fetch(
    ids: str | int | Iterable[str | int] = (),
    output: PathLike = ".",
    *,
    curated: bool = False,
    query: str | None = None,
    base_url: str | None = None,
    progress: bool | Progress = True,
) -> Fetched:
    """Put models from BioModels into a folder, as `ID.xml`. What is there is left alone.

    Parameters
    ----------
    ids
        Ids such as "BIOMD0000000027", for which the number 27 is short.
    output
        The folder.
    curated, query
        In place of ids: all curated SBML models, or all that a search finds.
    base_url
        The service; by default `SBML_SIGNCOND_BASE_URL`, or else BioModels itself.
    progress
        Whether to show progress on standard error, or a function of (done, total).

    Returns
    -------
    Fetched
        A model that fails is listed in `failed`. Only a failed search raises an error.

    Examples
    --------
    >>> fetched = fetch(27, "downloads", progress=False)
    >>> fetched.ok, fetched.paths["BIOMD0000000027"].name
    (True, 'BIOMD0000000027.xml')
    """
    wanted = [service.full_id(item) for item in ([ids] if isinstance(ids, str | int) else ids)]
    if bool(wanted) + bool(curated) + bool(query and query.strip()) != 1:
        ways = f"model ids, or {option('curated')}, or {option('query', 'TEXT')}"
        raise UsageError(f"Give {ways}: exactly one of the three.")
    folder = absolute(output)
    with _connection(base_url) as transport:
        make_folder(folder)
        with shown("Fetching", progress) as update:
            wanted = wanted or service.search(transport, service.CURATED if curated else str(query))
            return _fetch_all(transport, list(dict.fromkeys(wanted)), folder, update)


def cached(model_id: str, base_url: str | None = None, condition: str | None = None) -> Source:
    """A model from the cache, downloaded first if it is not there."""
    folder = cache.folder_for(service.address(base_url))
    path = _whole(folder, model_id)
    if path is None:
        with _connection(base_url) as transport:
            model = _download(transport, model_id)
        try:
            path = cache.store(folder, model_id, model)
        except OutputError as error:
            advice = f"Set {cache.CACHE_VARIABLE} to a folder for the cache."
            raise OutputError(f"{error.message} {advice}") from None
    return replace(load(path, condition), model=model_id)


def _connection(base_url: str | None) -> contextlib.closing[Transport]:
    check_size = partial(limits.check_model_size, what="The download")
    return contextlib.closing(Transport(service.address(base_url), check_size))


def _fetch_all(transport: Transport, ids: list[str], folder: Path, update: Progress) -> Fetched:
    paths: dict[str, Path] = {}
    failed: dict[str, str] = {}
    origins: list[str] = []

    def attempt(model_id: str) -> None:
        try:
            paths[model_id], origin = _fetch_one(transport, model_id, folder)
            origins.append(origin)
        except SigncondError as error:
            failed[model_id] = error.message

    update(0, len(ids))
    # Unlike those of an executor, these threads do not hold up the exit after Ctrl-C.
    with ThreadPool(PARALLEL) as threads:
        for done, _ in enumerate(threads.imap_unordered(attempt, ids), 1):
            update(done, len(ids))
    return Fetched(
        dict(sorted(paths.items())),
        dict(sorted(failed.items())),
        *map(origins.count, ("service", "cache", "folder")),
    )


def _fetch_one(transport: Transport, model_id: str, folder: Path) -> tuple[Path, str]:
    """The model's file, and where it was found."""
    if not service.PLAIN_ID.fullmatch(model_id):
        raise DownloadError("The search gave this as an id, but it is none.")
    if path := cache.stored(folder, model_id):
        if flaw := _flaw(path):
            raise DownloadError(f"{path} is in the way; remove it and fetch again. {flaw}")
        return path, "folder"
    store = cache.folder_for(transport.base_url)
    if kept := _whole(store, model_id):
        with explained():
            model = ModelDownload(kept.suffix, kept.read_bytes())
    else:
        model = _download(transport, model_id)
        # The cache only saves time here, so one that cannot be written costs nothing else.
        with contextlib.suppress(OutputError):
            cache.store(store, model_id, model)
    return cache.store(folder, model_id, model), "cache" if kept else "service"


def _whole(folder: Path, model_id: str) -> Path | None:
    path = cache.stored(folder, model_id)
    return path if path and not _flaw(path) else None


def _flaw(path: Path) -> str | None:
    """Why a stored file is no whole model, if it is none."""
    try:
        sbml_text(load(path).data)
    except UnreadableError as error:
        return None if error.code == "several_models" else error.message
    return None


def _download(transport: Transport, model_id: str) -> ModelDownload:
    """The first of an entry's main files that is SBML or holds it."""
    problems = []
    for name, data in service.candidates(transport, model_id, names.promises_model):
        try:
            return _as_model(data)
        except UnreadableError as error:
            problems.append(f"The service's {name} was not kept. {error.message}")
    raise DownloadError(problems[0])


def _as_model(data: bytes) -> ModelDownload:
    if kinds.of_bytes(data) not in (*kinds.ARCHIVES, *kinds.COMPRESSED):
        sbml_text(data)
        return ModelDownload(".xml", data)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "download.omex")
        path.write_bytes(data)
        try:
            source = load(path)
        except UnreadableError as error:
            if error.code == "several_models":
                return ModelDownload(".omex", data)
            if error.code == "no_model":
                raise UnreadableError("The archive holds no SBML model.", error.code) from None
            raise
    sbml_text(source.data)
    return (
        ModelDownload(".omex", data)
        if source.siblings or source.tabled
        else ModelDownload(".xml", source.data)
    )
