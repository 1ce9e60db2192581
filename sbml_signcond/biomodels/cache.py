"""Downloaded models on disk, kept apart by the service that they came from."""

import hashlib
import os
from pathlib import Path
from typing import NamedTuple

import platformdirs

from sbml_signcond.base import files

CACHE_VARIABLE = "SBML_SIGNCOND_CACHE"
ENDINGS = (".xml", ".omex")


class ModelDownload(NamedTuple):
    """SBML, or an archive where one SBML file would not be the whole entry."""

    ending: str
    data: bytes


def folder_for(base_url: str) -> Path:
    root = os.environ.get(CACHE_VARIABLE) or platformdirs.user_cache_dir("sbml-signcond")
    return Path(root).expanduser() / hashlib.sha256(base_url.encode()).hexdigest()[:12]


def stored(folder: Path, model_id: str) -> Path | None:
    """The file of this model in a cache or output folder, whatever it holds."""
    paths = (folder / f"{model_id}{ending}" for ending in ENDINGS)
    return next((path for path in paths if os.path.lexists(path)), None)


def store(folder: Path, model_id: str, model: ModelDownload) -> Path:
    path = folder / f"{model_id}{model.ending}"
    files.write(path, model.data)
    return path
