import gc
import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

import xlcurves
from tests.calc import bare_calc, calc  # noqa: F401 (fixtures)
from xlcurves.simulation import EXAMPLE, simulate

pytest.register_assert_rewrite("tests.hosts.excel.pressing")
settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=40,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")
gc.set_threshold(50_000)  # at the usual 700, collecting takes a twentieth of the tests' time


@pytest.fixture(scope="session")
def reference_data():
    """The folder of other people's market data, which is not part of the project."""
    folder = os.environ.get("XLCURVES_REFERENCE_DATA")
    if not folder or not Path(folder).is_dir():
        pytest.skip("XLCURVES_REFERENCE_DATA does not name the folder of reference data")
    return Path(folder).resolve()


@pytest.fixture(scope="session")
def example():
    """The simulated market of the shipped workbook. Copy a table before changing it."""
    return simulate(EXAMPLE)


@pytest.fixture(scope="session")
def example_fit(example):
    return xlcurves.fit_rating_curves(example.trades, example.events)


def pytest_configure(config):
    config.addinivalue_line("markers", "setting(job, *names): shows that these settings do what their help says")


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if {"calc", "bare_calc", "windowed_calc"} & set(item.fixturenames):
            item.add_marker("calc")
