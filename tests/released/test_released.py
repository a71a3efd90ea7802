"""What was released is only ever added to, and additions go last."""

import json
import re
from pathlib import Path

import pytest
from click.testing import CliRunner

from tests.released import surface
from xlcurves.cli import main
from xlcurves.jobs.result import Job

HERE = Path(__file__).parent
FOLDERS = {"0.1.0": HERE, "0.2.0": HERE / "0.2.0"}
SURFACES = {release: json.loads((folder / "surface.json").read_bytes()) for release, folder in FOLDERS.items()}
# These take longest, and a quicker pack of the same job is verified in every run.
SLOW = {"validate", "fit-pooled", "fit-pooled-over-risk-free", "value-since", "value-trades", "value-trades-anchors"}
PACKS = [
    pytest.param(release, name, marks=[pytest.mark.slow] * (release == "0.2.0" and name in SLOW))
    for release, released in SURFACES.items()
    for name in released["columns"]
]
# The packs that hold a figure which was wrong: its cells, and words of the correction that `verify` must name.
CORRECTED = {("0.2.0", "value-curve"): ({"Level3!I2", "Level3!J2", "Level3!I3", "Level3!J3"}, "Level 3 sensitivity")}
# A new default, whose released value `verify` applies to older packs and the manual gives as an upgrade step.
NEW_DEFAULTS = set()


@pytest.fixture(params=SURFACES)
def released(request):
    return SURFACES[request.param]


@pytest.mark.parametrize(("release", "name"), PACKS)
def test_a_pack_verifies_and_its_outputs_keep_their_columns(release, name, monkeypatch):
    results, run = [], Job.run

    def keeping(*arguments, **keywords):
        results.append(run(*arguments, **keywords))
        return results[-1]

    monkeypatch.setattr(Job, "run", keeping)
    done = CliRunner().invoke(main, ["verify", str(FOLDERS[release] / f"packs/{name}.xlsx")], catch_exceptions=False)
    cells, correction = CORRECTED.get((release, name), (set(), ""))
    assert (done.exit_code, set(re.findall(r"(\w+![A-Z]+\d+) is", done.output))) == (bool(cells), cells), done.output
    assert correction in done.output
    result, outputs = results[-1], SURFACES[release]["columns"][name]
    assert result.output_named(None) == next(iter(outputs))
    assert (result.failure, type(result.doubts)) == ("", tuple)
    for output, columns in outputs.items():
        assert list(getattr(result, output).columns)[: len(columns)] == columns, output


@pytest.mark.parametrize("pack", sorted(HERE.glob("format-2/*.xlsx")), ids=lambda pack: pack.stem)
def test_a_pack_of_format_2_verifies(pack):
    done = CliRunner().invoke(main, ["verify", str(pack)], catch_exceptions=False)
    assert (done.exit_code, "with its seal" in done.output) == (0, True), done.output


def test_sheet_functions_keep_their_arguments(released):
    today = surface.sheet_functions()
    for name, arguments in released["sheet_functions"].items():
        for (was, was_optional), (now, optional) in zip(arguments, today[name][: len(arguments)], strict=True):
            assert (now, optional or not was_optional) == (was, True), name
        assert all(optional for _, optional in today[name][len(arguments) :]), name


def test_settings_keep_their_names_and_defaults(released):
    today = surface.settings()
    for command, defaults in released["settings"].items():
        assert defaults.keys() <= today[command].keys(), command
        moved = {(command, name) for name, default in defaults.items() if today[command][name] != default}
        assert moved <= NEW_DEFAULTS


@pytest.mark.parametrize("part", ["commands", "names"])
def test_commands_flags_and_python_names_stay(released, part):
    today = getattr(surface, part)()
    for owner, names in released[part].items():
        assert set(names) <= set(today[owner]), owner


def test_python_functions_take_what_they_took(released):
    today = surface.signatures()
    for name, parameters in released["signatures"].items():
        positional = [each for each in parameters if each[1] == "POSITIONAL_OR_KEYWORD"]
        assert [each[:2] for each in today[name][: len(positional)]] == [each[:2] for each in positional], name
        assert all(each in today[name] or [*each[:2], True] in today[name] for each in parameters), name
        assert all(each[2] for each in today[name] if each not in parameters), name
