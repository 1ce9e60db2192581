import signal
import tarfile
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

ROOT = Path(__file__).resolve().parent.parent
SHARED = ROOT.parent / "shared" / "data"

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
        "--every", type=int, default=4, help="take every n-th file of a collection; 1 takes all"
    )


@pytest.fixture(scope="session")
def sample(pytestconfig):
    return lambda folder: sorted(folder.glob("*.xml"))[:: pytestconfig.getoption("every")]


@pytest.fixture(scope="session")
def shared():
    if not SHARED.is_dir():
        pytest.skip("the reference data in ../shared/data is absent")
    return SHARED


@pytest.fixture(scope="session")
def models():
    return ROOT / "models"


def unpack(shared, name, tmp_path_factory):
    folder = tmp_path_factory.mktemp(name)
    with tarfile.open(shared / f"{name}.tar.xz") as archive:
        archive.extractall(folder, filter="data")
    return folder / name


@pytest.fixture(scope="session")
def biomodels(shared, tmp_path_factory):
    return unpack(shared, "biomodels", tmp_path_factory)


@pytest.fixture(scope="session")
def petab_problems(shared, tmp_path_factory):
    return unpack(shared, "petab", tmp_path_factory)


@pytest.fixture(scope="session")
def sbml_test_suite(shared, tmp_path_factory):
    return unpack(shared, "sbml-test-suite", tmp_path_factory)
