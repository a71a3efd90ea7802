"""The installer and the offline bundle, against a temporary profile. tests/windows runs them under Wine."""

import ast
import os
import site
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

from installer import bundle, install
from xlcurves.hosts.excel.install import Profile

ROOT = Path(__file__).parents[2]


def wheel(folder, name, files, requires=""):
    project = "-".join(name.split("-")[:2])
    folder.mkdir(exist_ok=True)
    about = f"Metadata-Version: 2.1\nName: {name.split('-')[0]}\nVersion: {name.split('-')[1]}\n{requires}"
    info = {"METADATA": about, "WHEEL": "Wheel-Version: 1.0\nRoot-Is-Purelib: true\nTag: py3-none-any\n", "RECORD": ""}
    with zipfile.ZipFile(folder / name, "w") as package:
        for path, text in (files | {f"{project}.dist-info/{part}": text for part, text in info.items()}).items():
            package.writestr(path, text)


@pytest.fixture
def user(tmp_path, monkeypatch):
    home = tmp_path / "José Núñez & hijos"
    for name, folder in {"USERPROFILE": "", "APPDATA": "AppData/Roaming", "LOCALAPPDATA": "AppData/Local"}.items():
        (home / folder).mkdir(parents=True, exist_ok=True)
        monkeypatch.setenv(name, str(home / folder))
    return home


@pytest.fixture
def unpacked(tmp_path):
    """A bundle whose one wheel points at the xlcurves and libraries under test, so that nothing is downloaded."""
    places = "\n".join([str(ROOT), *site.getsitepackages()])
    wheel(tmp_path / "wheels", "xlcurves-0.1.0-py3-none-any.whl", {"under_test.pth": places})
    bundle.pack(tmp_path / "bundle.zip", tmp_path / "wheels", ["3.12"])
    with zipfile.ZipFile(tmp_path / "bundle.zip") as package:
        package.extractall(tmp_path / "Descargas del año")
    return tmp_path / "Descargas del año" / "xlcurves"


def run(unpacked, *options):
    # With no PATH there is no LibreOffice, as on most PCs.
    command = [sys.executable, "-I", unpacked / "install.py", *options]
    return subprocess.run(command, capture_output=True, text=True, env=os.environ | {"PATH": ""})


def files_in(folder):
    return {path for path in folder.rglob("*") if not path.is_dir()}


@pytest.mark.long
@pytest.mark.skipif(sys.platform == "win32", reason="tests/windows runs the real bundle")
def test_install_upgrade_and_uninstall(user, unpacked):
    profile = Profile.of_user()
    own = {profile.addin.with_name("PERSONAL.XLSB"), install.home() / "env-1" / "notes.txt"}
    for path in own:
        path.parent.mkdir(parents=True)
        path.write_text("the user's own")

    first = run(unpacked)
    assert (first.returncode, "No problems" in first.stdout) == (0, True), first.stdout + first.stderr
    (environment,) = install.environments()
    assert profile.interpreter() == install.python_in(environment)

    profile.addin.write_text("an older add-in")
    assert run(unpacked).returncode == 0
    (upgraded,) = install.environments()
    assert not environment.exists()
    assert profile.interpreter() == install.python_in(upgraded)
    assert zipfile.is_zipfile(profile.addin)
    assert upgraded.name in (install.home() / install.LAUNCHER).read_text()

    before = files_in(user)
    next(unpacked.glob("wheels/*.whl")).write_text("a broken download")
    failed = run(unpacked)
    assert (failed.returncode, "damaged or incomplete" in failed.stdout) == (1, True)
    assert files_in(user) == before
    assert profile.interpreter() == install.python_in(upgraded)

    assert run(unpacked, "--uninstall").returncode == 0
    assert files_in(user) == own
    assert not profile.configuration.parent.exists()


def test_uninstalling_leaves_an_add_in_that_starts_another_python(user):
    (install.home() / "env-1").mkdir(parents=True)
    (install.home() / "env-1" / install.MARK).touch()
    profile = Profile.of_user()
    for path in profile.files:
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(f'"INTERPRETER_WIN","{install.home() / "env-10" / "pythonw.exe"}"')
    assert install.main(["--uninstall"]) == 0
    assert files_in(user) == set(profile.files)


def test_with_no_suitable_python_it_says_why_and_what_to_get(unpacked):
    (unpacked / "wheels" / "numpy-2.0-cp312-cp312-win_amd64.whl").touch()
    (unpacked / "wheels" / "stable-1.0-cp39-abi3-win_amd64.whl").touch()
    found = [
        install.pythons.Python("old.exe", (3, 9), "win-amd64", "C:\\Python39"),
        install.pythons.Python("narrow.exe", (3, 12), "win32", "C:\\Python312-32"),
        install.pythons.Python("store.exe", (3, 12), "win-amd64", "C:\\Program Files\\WindowsApps\\Python"),
        install.pythons.Python("newer.exe", (3, 13), "win-amd64", "C:\\Python313"),
    ]
    with pytest.raises(install.Stop) as stopped:
        install.pythons.choose(found, unpacked)
    for words in ("too old", "64-bit build", "from the Microsoft Store", "this bundle", '(64-bit)" for Python 3.12'):
        assert words in str(stopped.value)
    sound = install.pythons.Python("sound.exe", (3, 12), "win-amd64", "C:\\Python312")
    assert install.pythons.choose([*found, sound], unpacked) == sound


def test_the_installer_loads_in_an_old_python_and_its_scripts_suit_windows():
    for module in ("install.py", "journal.py", "pythons.py", "speech.py"):
        ast.parse((ROOT / "installer" / module).read_text(encoding="utf-8"), feature_version=(3, 8))
    for script in ("Install.cmd", "Uninstall.cmd"):
        text = (ROOT / "installer" / script).read_bytes()
        assert text.isascii()
        assert text.count(b"\r\n") == text.count(b"\n") <= 20


def test_a_bundle_is_refused_without_pywin32_or_the_matching_dll(tmp_path):
    wheel(tmp_path, "xlcurves-0.1.0-py3-none-any.whl", {}, "Requires-Dist: xlwings==0.5.0\n")
    wheel(
        tmp_path, "xlwings-0.5.0-cp313-cp313-win_amd64.whl", {"data/xlwings32-0.5.0.dll": "", "xlwings64-0.4.dll": ""}
    )
    with pytest.raises(SystemExit, match="pywin32"):
        bundle.check_wheels(tmp_path, "3.13")
    wheel(tmp_path, "pywin32-311-cp313-cp313-win_amd64.whl", {})
    with pytest.raises(SystemExit, match=r"lacks xlwings64-0\.5\.0\.dll"):
        bundle.check_wheels(tmp_path, "3.13")


@pytest.mark.parametrize(
    ("output", "cause"),
    [
        ("ERROR: Could not install packages due to an OSError: [Errno 28] No queda espacio", "The disk is full"),
        ("Traceback (most recent call last):\n  File x\nOSError: [WinError 1260] Bloqueado", "security policy"),
        ("WARNING: Retrying after NewConnectionError\nERROR: No matching distribution", "offline bundle"),
        ("Error: Excel's add-ins can't use the letters in Ł.", "can't use the letters"),
        (
            "Traceback (most recent call last):\n  File x\nImportError: DLL load failed\n\n",
            "ImportError: DLL load failed",
        ),
    ],
)
def test_a_failure_is_put_in_one_line(output, cause):
    assert cause in install.cause_in(output)
    assert "\n" not in install.cause_in(output)


def test_a_fault_of_the_installers_own_goes_in_the_log(user, monkeypatch, capsys):
    monkeypatch.setattr(install, "_add_python", lambda *_: 1 / 0)
    assert install.main([]) == 1
    said = capsys.readouterr().out
    assert ("division by zero" in said, "Traceback" in said, install.environments()) == (True, False, [])
    assert "Traceback" in (install.home() / install.LOG).read_text(encoding="utf-8")


def test_a_carried_python_is_found_in_an_archive_and_must_be_whole_and_64_bit(tmp_path):
    def archive(machine=b"\x64\x86", without=""):
        names = ["pythonw.exe", "python3.dll", "python312.dll", "libffi-8.dll", "python312._pth", "python.pdb"]
        with zipfile.ZipFile(tmp_path / "python.nupkg", "w") as package:
            package.writestr("tools/python.exe", bytes(0x3C) + b"\x40\0\0\0PE\0\0" + machine)
            for name in set(names) - {without}:
                package.writestr(f"tools/{name}", "")
        return bundle.carried_python.find(tmp_path / "python.nupkg", tmp_path / f"{machine.hex()}{without}")

    home = archive()
    assert bundle.carried_python.version(home) == "3.12"
    assert {Path(name).suffix for name in bundle.carried_python.files(home)} == {".exe", ".dll"}
    with pytest.raises(SystemExit, match="64-bit"):
        archive(b"\x4c\x01")
    with pytest.raises(SystemExit, match="whole environment"):
        archive(without="libffi-8.dll")
