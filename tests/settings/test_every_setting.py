"""Each setting has a test of its effect, which says so with `@pytest.mark.setting(job, *names)`."""

import importlib
import re
from pathlib import Path

from tests.released import surface

ROOT = Path(__file__).parents[2]


def declared():
    """The name of each setting and the jobs that share it. Two jobs may each have a setting of their own by one name.

    They are read from the manual, which is written from the declarations. A family, such as lower.b0, is one setting.
    """
    settings = set()
    for section in (ROOT / "docs/settings.md").read_text("utf-8").split("\n## ")[1:]:
        jobs = tuple(re.search(r"^For: (.*)\.$", section, re.MULTILINE)[1].split(", "))
        names = re.findall(r"^(?:\| |`(?=\w+\.NAME))([a-z]\w*\.?)", section, re.MULTILINE)
        settings |= {(name + "*" * name.endswith("."), jobs) for name in names}
    return settings


def marked():
    """Each name and job in a marker of a quick test. The modules are imported, so that it needs no whole run."""
    found = set()
    for path in (ROOT / "tests").rglob("test_*.py"):
        if "mark.setting" in path.read_text("utf-8"):
            module = importlib.import_module(".".join(path.relative_to(ROOT).with_suffix("").parts))
            for test in (each for name, each in vars(module).items() if name.startswith("test_")):
                marks = getattr(test, "pytestmark", [])
                if {mark.name for mark in marks}.isdisjoint({"skip", "xfail", "slow", "long"}):
                    found |= {
                        (name, mark.args[0]) for mark in marks if mark.name == "setting" for name in mark.args[1:]
                    }
    return found


def test_every_setting_has_a_test_of_its_effect():
    shown = marked()
    assert sorted((name, jobs) for name, jobs in declared() if not any((name, job) in shown for job in jobs)) == []


def test_every_marker_names_a_setting_of_its_job():
    assert marked() - {(name, job) for name, jobs in declared() for job in jobs} == set()


def test_the_manual_lacks_no_setting():
    taken = {(re.sub(r"\..*", ".*", name), job) for job, names in surface.settings().items() for name in names}
    assert taken - {(name, job) for name, jobs in declared() for job in jobs} == set()
