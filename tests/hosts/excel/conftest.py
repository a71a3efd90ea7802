import os
import pickle
import subprocess
import sys
from pathlib import Path

import pytest

from tests.hosts.excel.interpreted import Excel, modules_of
from tests.hosts.excel.pretended import PretendedWindows
from xlcurves.hosts.excel.build import build_addin


@pytest.fixture(scope="session")
def addin(tmp_path_factory):
    path = tmp_path_factory.mktemp("addin") / "xlcurves.xlam"
    path.write_bytes(build_addin())
    return path


@pytest.fixture(scope="session")
def vba(addin):
    return modules_of(addin)


@pytest.fixture(scope="session")
def call_udf(tmp_path_factory):
    """xlwings' CallUDF, which takes and gives values as COM does."""
    profile = str(tmp_path_factory.mktemp("profile"))
    with subprocess.Popen(
        [sys.executable, "-P", Path(__file__).with_name("com_process.py")],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        env=os.environ | {"USERPROFILE": profile, "APPDATA": profile},
    ) as process:

        def call(module, function, arguments):
            pickle.dump((module, function, arguments), process.stdin)
            process.stdin.flush()
            assert process.stdout.peek(1), process.stderr.read().decode()
            return pickle.load(process.stdout)

        yield call
        assert b"ended Excel" not in process.communicate()[1]


@pytest.fixture
def profile(tmp_path, monkeypatch):
    from xlcurves.hosts.excel.install import Profile

    monkeypatch.setenv("USERPROFILE", str(tmp_path / "José Núñez"))
    monkeypatch.setenv("APPDATA", str(tmp_path / "José Núñez" / "AppData" / "Roaming"))
    return Profile.of_user()


@pytest.fixture
def excel(vba, call_udf, monkeypatch):
    return Excel(vba, PretendedWindows(call_udf), monkeypatch)
