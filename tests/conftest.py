import signal
import tarfile
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from scripts.data_folder import data_folder

ROOT = Path(__file__).resolve().parent.parent

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")

# A run in the background ignores Ctrl-C, and the commands under test would inherit that.
signal.signal(signal.SIGINT, signal.default_int_handler)


def pytest_addoption(parser):
    parser.addoption(
        "--every", type=int, default=8, help="take every n-th file of a collection; 1 takes all"
    )


@pytest.fixture(scope="session")
def sample(pytestconfig):
    return lambda folder: sorted(folder.glob("*.xml"))[:: pytestconfig.getoption("every")]


class DataFolder:
    """A folder of outside data. A test that asks it for a file that is absent is skipped."""

    def __init__(self, path):
        self.path = path

    def __truediv__(self, name):
        if not (self.path / name).exists():
            pytest.skip(f"{name} is absent from the test data; see docs/contributing.md")
        return self.path / name

    def __fspath__(self):
        return str(self.path)

    def __str__(self):
        return str(self.path)

    def __getattr__(self, name):
        return getattr(self.path, name)


@pytest.fixture(scope="session")
def shared():
    return DataFolder(data_folder())


@pytest.fixture(scope="session")
def models():
    return ROOT / "models"


def unpack(shared, name, tmp_path_factory):
    """A collection, which is a folder or an archive of one."""
    if not (shared.path / f"{name}.tar.xz").exists():
        return DataFolder(shared / name)
    folder = tmp_path_factory.mktemp(name)
    with tarfile.open(shared / f"{name}.tar.xz") as archive:
        archive.extractall(folder, filter="data")
    return DataFolder(folder / name)


@pytest.fixture(scope="session")
def biomodels(shared, tmp_path_factory):
    return unpack(shared, "biomodels", tmp_path_factory)


@pytest.fixture(scope="session")
def petab_problems(shared, tmp_path_factory):
    return unpack(shared, "petab", tmp_path_factory)


@pytest.fixture(scope="session")
def sbml_test_suite(shared, tmp_path_factory):
    return unpack(shared, "sbml-test-suite", tmp_path_factory)
