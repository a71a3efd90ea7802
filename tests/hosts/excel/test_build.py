import re
import zipfile
from importlib import metadata
from xml.etree import ElementTree

import pytest
from click.testing import CliRunner
from pyvbaanalysis import analyze_module, analyze_office_file

from xlcurves.cli import main
from xlcurves.hosts.excel.values import LONGEST_TEXT
from xlcurves.hosts.excel.wrappers import vba_modules
from xlcurves.templates import TEMPLATES
from xlcurves.udfs.registry import FUNCTIONS


def test_an_independent_reader_finds_our_code_and_no_other(vba):
    code = {name: re.sub(r"(?m)^Attribute .*\n", "", text).strip() for name, text in vba.items()}
    assert {name: text for name, text in code.items() if text} == {
        name: text.strip() for name, text in vba_modules().items()
    }


@pytest.mark.slow
def test_the_vba_lints_clean(addin):
    assert {name: problems for name, problems in analyze_office_file(str(addin)).items() if problems} == {}
    assert analyze_module("Function F(currency)\r\nEnd Function\r\n")  # the linter does see such faults


def test_the_vba_keeps_within_the_editors_limits(vba):
    assert all(line.isascii() and len(line) < 1024 for code in vba.values() for line in code.splitlines())
    helps = [each.help for function in FUNCTIONS.values() for each in (function, *function.arguments)]
    assert [help for help in helps if not 0 < len(help) <= LONGEST_TEXT] == []


def test_a_formula_can_call_only_the_sheet_functions(vba):
    standard = "\n".join(code for name, code in vba.items() if name.endswith(".bas"))
    assert re.findall(r"(?m)^(?:Public )?Function (\w+)", standard) == list(FUNCTIONS)


def test_no_workbook_has_a_say_in_how_python_starts(vba):
    starting = [line for name in ("XlcSystem.cls", "XlcPython.cls") for line in vba[name].splitlines()]
    code = "\n".join(line for line in starting if not line.lstrip().startswith("'"))
    assert not re.search(r"Workbook|Sheet|CurDir|Range|PYTHONPATH", code)


def test_it_carries_the_licence_and_the_dll_of_the_installed_xlwings(vba):
    assert "Zoomer Analytics" in vba["XlcSystem.cls"]
    assert "EVEN IF ADVISED" in vba["XlcSystem.cls"]
    assert set(re.findall(r"xlwings\d\d-(.*?)\.dll", vba["XlcSystem.cls"])) == {metadata.version("xlwings")}


def test_each_button_has_its_code(addin, vba):
    with zipfile.ZipFile(addin) as package:
        ribbon = ElementTree.fromstring(package.read("customUI/customUI14.xml"))
        ElementTree.fromstring(package.read("xl/workbook.xml"))
        assert b"customUI/customUI14.xml" in package.read("_rels/.rels")
    ids = [element.get("id") for element in ribbon.iter() if element.get("id")]
    assert len(ids) == len(set(ids))
    buttons = ribbon.findall(".//{*}button")
    assert {button.get("tag").split()[0] for button in buttons} == set(
        re.findall(r'Case "(\w+)"', vba["XlcCommands.cls"])
    )
    assert [button.get("tag").split()[1] for button in ribbon.findall(".//{*}menu/{*}button")] == list(TEMPLATES)
    assert all(f"Sub {button.get('onAction')}(" in vba["XlcRibbon.bas"] for button in buttons)


def test_the_command_builds_the_same_bytes_each_time(addin, tmp_path):
    assert CliRunner().invoke(main, ["addin", "build", str(tmp_path / "a.xlam")]).exit_code == 0
    assert (tmp_path / "a.xlam").read_bytes() == addin.read_bytes()
    assert CliRunner().invoke(main, ["addin", "build", str(tmp_path / "a.xlsx")]).exit_code == 2
