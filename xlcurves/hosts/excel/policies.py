"""What Windows' registry says of Excel, and of the rules that may keep it from running the add-in."""

import contextlib
import os
import sys
from collections.abc import Callable, Iterator
from pathlib import PurePath, PureWindowsPath

from xlcurves.hosts.excel.install import Profile
from xlcurves.hosts.findings import Finding, finding_of
from xlcurves.messages.hosts.common import Doctor, Remedy

# A value in Windows' registry, by its key and name; None if there is none.
Registry = Callable[[str, str], object]

CHILD_PROCESSES, WIN32_CALLS = "D4F940AB-401B-4EFC-AADC-AD5F3C50688A", "92E97FA1-2EDF-4476-BDD6-9DD0B4DDDC7B"
_EXCEL = r"Software\Microsoft\Windows\CurrentVersion\App Paths\excel.exe"
_SECURITY = (r"Software\Policies\Microsoft\Office\16.0", r"Software\Microsoft\Office\16.0")
_DEFENDER = (r"Software\Policies\Microsoft\Windows Defender", r"Software\Microsoft\Windows Defender")
_BLOCK, _WARN = "1", "6"  # a rule that warns also blocks, until the user lifts it


def read_registry(key: str, name: str) -> object:
    if sys.platform == "win32":
        import winreg

        for hive in (winreg.HKEY_CURRENT_USER, winreg.HKEY_LOCAL_MACHINE):
            for view in (winreg.KEY_WOW64_64KEY, winreg.KEY_WOW64_32KEY):
                with contextlib.suppress(OSError), winreg.OpenKey(hive, key, access=winreg.KEY_READ | view) as opened:
                    return winreg.QueryValueEx(opened, name)[0]
    return None


def _first(registry: Registry, roots: tuple[str, ...], key: str, name: str) -> object:
    return next((value for root in roots if (value := registry(rf"{root}\{key}", name)) is not None), None)


def is_on_a_network(path: PurePath) -> bool:
    """A redirected profile has a path such as \\\\server\\share, or a drive letter that stands for one."""
    return PureWindowsPath(os.path.realpath(path) if sys.platform == "win32" else path).drive.startswith("\\\\")


def office_findings(registry: Registry, addin: PurePath) -> Iterator[Finding]:
    excel = registry(_EXCEL, "")
    if excel is None:
        yield Finding(Doctor.EXCEL_MISSING(), Remedy.GET_DESKTOP_EXCEL())
    else:
        is_desktop = "windowsapps" not in str(excel).lower()
        yield finding_of(
            is_desktop, Doctor.EXCEL_FOUND(path=excel), Doctor.EXCEL_FROM_STORE(), Remedy.GET_DESKTOP_EXCEL()
        )

    def setting(key: str, name: str) -> object:
        return _first(registry, _SECURITY, key, name)

    untrusted = setting(r"Excel\Security\Trusted Locations", "AllLocationsDisabled") == 1
    blocks = {
        Doctor.VBA_OFF: setting("Common", "VBAOff") == 1,
        Doctor.ADD_INS_DISABLED: setting(r"Excel\Security", "DisableAllAddins") == 1,
        Doctor.SIGNED_ADD_INS_ONLY: setting(r"Excel\Security", "RequireAddinSig") == 1,
        Doctor.NO_TRUSTED_FOLDER: untrusted and setting(r"Excel\Security", "VBAWarnings") in (3, 4),
    }
    found = [Finding(fact(), Remedy.ASK_TO_ALLOW_ADD_IN()) for fact, blocked in blocks.items() if blocked]
    if is_on_a_network(addin) and setting(r"Excel\Security\Trusted Locations", "AllowNetworkLocations") != 1:
        found.append(Finding(Doctor.XLSTART_ON_A_NETWORK(path=addin.parent), Remedy.TRUST_THE_NETWORK_FOLDER()))
    yield from found or [Finding(Doctor.SECURITY_ALLOWS())]


def defender_findings(registry: Registry, profile: Profile) -> Iterator[Finding]:
    """Its attack surface reduction rules, as set by group policy, by Intune, or on the PC itself."""
    from_intune = str(registry(rf"{_DEFENDER[0]}\Policy Manager", "ASRRules") or "").upper().split("|")
    modes = {rule: mode for rule, _, mode in (entry.strip().partition("=") for entry in from_intune)}

    def is_on(rule: str) -> bool:
        mode = _first(registry, _DEFENDER, r"Windows Defender Exploit Guard\ASR\Rules", rule)
        return modes.get(rule, str(mode)) in (_BLOCK, _WARN)

    rules = [
        (CHILD_PROCESSES, Doctor.DEFENDER_BLOCKS_PROCESSES, profile.interpreter() or "pythonw.exe"),
        (WIN32_CALLS, Doctor.DEFENDER_BLOCKS_CALLS, profile.addin),
    ]
    found = [
        Finding(fact(rule=rule), Remedy.ASK_FOR_AN_EXCLUSION(path=path)) for rule, fact, path in rules if is_on(rule)
    ]
    yield from found or [Finding(Doctor.DEFENDER_ALLOWS())]
