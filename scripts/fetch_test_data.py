"""Download the outside models that some tests need, into the folder in which they look.

That is the one named by SBML_SIGNCOND_TEST_DATA, or else ../shared/data. What is there already is
left alone, so a second run gets only what is missing. The exit status is 1 if anything failed.
"""

import argparse
import io
import re
import sys
import tempfile
import zipfile
import zlib
from contextlib import closing
from pathlib import Path
from typing import NamedTuple

from data_folder import data_folder

from sbml_signcond import SigncondError, fetch
from sbml_signcond.biomodels.transport import DownloadError, Transport

GITHUB = "https://github.com"
MOST_BYTES = 2 * 10**9
# It cannot begin with a dot, so no path made of such names leaves its folder.
NAME = r"\w[\w.-]*"
# The tests read every problem that is present, and some of the others are very large.
PROBLEMS = """
    Alkan_SciSignal2018 Armistead_CellDeathDis2024 Bachmann_MSB2011 Bertozzi_PNAS2020
    Blasi_CellSystems2016 Boehm_JProteomeRes2014 Borghans_BiophysChem1997 Brannmark_JBC2010
    Chen_MSB2009 Crauste_CellSystems2017 Elowitz_Nature2000 Fujita_SciSignal2010 Isensee_JCB2018
    Perelson_Science1996 Raia_CancerResearch2011 Weber_BMC2015 Zheng_PNAS2012
""".split()  # noqa: SIM905
TABLES = {
    "biomodels.csv": "reference verdicts for the BioModels",
    "pairs.jsonl": "pairs of subspaces with the answers of sign_crn",
    "benchmark-pairs.jsonl": "larger pairs of subspaces",
}


class Repository(NamedTuple):
    """`wanted` matches paths in the repository. Its group is the path in the collection."""

    name: str
    revision: str
    wanted: str


REPOSITORIES = {
    "sbml-test-suite": Repository(
        "sbmlteam/sbml-test-suite",
        "3.4.0",
        r"cases/semantic/\d+/(\d+-sbml-(?:l1v2|l2v4|l3v2)\.xml)",
    ),
    # The repository has since been given another layout.
    "petab": Repository(
        "Benchmarking-Initiative/Benchmark-Models-PEtab",
        "f6aea86fb477ed5b86219a684076d72abfd263b4",
        rf"Benchmark-Models/((?:{'|'.join(PROBLEMS)})/{NAME}\.(?:yaml|tsv|xml))",
    ),
    "petab-test-suite": Repository(
        "PEtab-dev/petab_test_suite",
        "HEAD",
        rf"petabtests/cases/(v[12]\.0\.0/sbml/\d+/{NAME}\.(?:yaml|tsv|xml))",
    ),
}
COLLECTIONS = ["biomodels", *REPOSITORIES]


def fetch_biomodels(target: Path, base_url: str | None) -> str:
    try:
        fetched = fetch(output=target, curated=True, base_url=base_url)
    finally:
        # The tests would take an empty folder for the collection.
        if target.is_dir() and not any(target.iterdir()):
            target.rmdir()
    if fetched.failed:
        reasons = (f"\n  {model}: {why}" for model, why in fetched.failed.items())
        raise DownloadError(f"{fetched}{''.join(reasons)}")
    return str(fetched)


def fetch_repository(repository: Repository, target: Path, github: str) -> str:
    """The folder appears only once it is whole."""
    if target.exists():
        return "already there"
    path = f"/{repository.name}/archive/{repository.revision}.zip"
    with closing(Transport(github.rstrip("/"), check_size)) as transport:
        data = transport.get(path, {})
    target.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=target.parent) as temporary:
        staged = Path(temporary, target.name)
        try:
            count = extract(data, repository.wanted, staged)
        except (zipfile.BadZipFile, zlib.error) as error:
            raise DownloadError(f"The answer to {path} is no whole ZIP archive: {error}.") from None
        if not count:
            raise DownloadError(f"{path} has none of the expected files. Its layout may be new.")
        staged.rename(target)
    return f"{count} files from {repository.name} at {repository.revision}"


def check_size(size: int) -> None:
    if size > MOST_BYTES:
        raise DownloadError(f"The archive has more than {MOST_BYTES:,} bytes.")


def extract(data: bytes, wanted: str, folder: Path) -> int:
    """Writes the wanted files and the licence, and returns the number of the former."""
    count = 0
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        for member in archive.namelist():
            # GitHub puts everything into one folder, named after the revision.
            path = member.partition("/")[2]
            match = re.fullmatch(wanted, path)
            if match or re.fullmatch(r"LICENSE(\.txt|\.md)?", path):
                file = folder / (match[1] if match else path)
                file.parent.mkdir(parents=True, exist_ok=True)
                file.write_bytes(archive.read(member))
                count += bool(match)
    return count


def fetch_collection(name: str, folder: Path, options: argparse.Namespace) -> str:
    if (folder / f"{name}.tar.xz").exists():
        return "already there, as an archive"
    if name == "biomodels":
        return fetch_biomodels(folder / name, options.base_url)
    return fetch_repository(REPOSITORIES[name], folder / name, options.github)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", nargs="+", choices=COLLECTIONS, help="default: all of them")
    parser.add_argument("--base-url", help="a mirror of BioModels")
    parser.add_argument("--github", default=GITHUB, help="a mirror of GitHub's archives")
    options = parser.parse_args()

    folder, failed = data_folder(), False
    print(f"Test data in {folder}", flush=True)
    for name in options.only or COLLECTIONS:
        try:
            print(f"{name}: {fetch_collection(name, folder, options)}", flush=True)
        except (SigncondError, OSError) as error:
            print(f"{name} FAILED: {error}", file=sys.stderr)
            failed = True
    if absent := [name for name in TABLES if not (folder / name).exists()]:
        print("These tables have no public home and cannot be fetched. Their tests will skip:")
        for name in absent:
            print(f"  {name}: {TABLES[name]}")
    return int(failed)


if __name__ == "__main__":
    sys.exit(main())
