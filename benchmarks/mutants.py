"""How many small faults the tests notice: python -m benchmarks.mutants [--sample 300] [--seed 1]

Cosmic Ray plants each fault in a copy of the checkout. It needs the extra `mutation`, and a system that can fork.
"""

import argparse
import ast
import json
import multiprocessing
import os
import random
import re
import resource
import shutil
import signal
import subprocess
import sys
import tempfile
import time
from collections import Counter
from pathlib import Path

import coverage
import pytest
from cosmic_ray.ast import ast_nodes, get_ast
from cosmic_ray.mutating import mutate_code
from cosmic_ray.plugins import get_operator, operator_names

PACKAGES = ("bonds", "market", "pricing", "book", "valuation", "risk", "accounting", "audit")
QUICK = "released/test_figures.py bonds/* valuation/* kinds/test_meetings.py kinds/test_repricer.py"  # tried first
TESTS = (
    f"{QUICK} kinds/* jobs/valuation/* jobs/trades/* settings/test_valuation.py test_docs.py "
    "inputs/readers/test_events.py udfs/test_valuation.py udfs/test_bonds.py udfs/test_terms.py udfs/test_new_issues.py"
)
# The slips that a person makes. The tool's others, such as << for +, only crash, and would flatter the score.
_SLIPS = re.compile(
    r"BinaryOperator_(Add_Sub|Sub_Add|Mul_Div|Div_Mul|Pow_Mul|BitAnd_BitOr|BitOr_BitAnd)$"
    r"|ComparisonOperator_(Eq_NotEq|NotEq_Eq|Lt_LtE|LtE_Lt|Gt_GtE|GtE_Gt|Lt_Gt|Gt_Lt|LtE_GtE|GtE_LtE|Is_IsNot|IsNot_Is)$"
    r"|_Delete_|AddNot|With(True|False|Or|And|Break|Continue)$|NumberReplacer|ZeroIteration"
)
_LONGEST = 180  # seconds, after which a mutant counts as caught in a loop
_LARGEST = 6 * 2**30  # bytes, so that no mutant takes the machine with it


def every_mutant():
    """Each as its file, line, operator and occurrence. An annotation does nothing, so none is of one."""
    operators = {name: get_operator(name)() for name in sorted(operator_names()) if _SLIPS.search(name)}
    for path in sorted(path for package in PACKAGES for path in Path("xlcurves", package).rglob("*.py")):
        source = path.read_text()
        nodes = list(ast_nodes(get_ast(source)))
        hints = [
            getattr(node, part, None) for node in ast.walk(ast.parse(source)) for part in ("annotation", "returns")
        ]
        spans = [((hint.lineno, hint.col_offset), (hint.end_lineno, hint.end_col_offset)) for hint in hints if hint]
        for name, operator in operators.items():
            starts = (start for node in nodes for start, _ in operator.mutation_positions(node))
            for occurrence, start in enumerate(starts):
                if not any(first <= start <= last for first, last in spans):
                    yield str(path), start[0], name, occurrence


def lines_run(test):
    """The seconds that a file of tests takes, and the lines that it runs."""
    with tempfile.TemporaryDirectory() as scratch:
        start, command = time.time(), [sys.executable, "-m", "coverage", "run", f"--data-file={scratch}/lines"]
        subprocess.run([*command, "--source=xlcurves", "-m", "pytest", "-q", test], check=True, capture_output=True)
        data = coverage.CoverageData(f"{scratch}/lines")
        data.read()
        return time.time() - start, {os.path.relpath(path): set(data.lines(path)) for path in data.measured_files()}


def _enter_a_copy(scratch):
    copy = Path(scratch, str(os.getpid()))
    shutil.copytree(".", copy, ignore=shutil.ignore_patterns(".*", "workbooks"))
    os.chdir(copy)
    sys.path[0] = str(copy)
    for library in ("pandas", "scipy.stats", "scipy.optimize", "QuantLib", "openpyxl", "hypothesis"):
        __import__(library)  # once, for all the forks


def _fails(tests):
    if not (child := os.fork()):
        signal.alarm(_LONGEST)
        resource.setrlimit(resource.RLIMIT_AS, (_LARGEST, _LARGEST))
        for stream in (1, 2):
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream)
        os._exit(pytest.main(["-x", "--tb=no", "-p", "no:cacheprovider", *tests]) if tests else 0)
    return os.waitpid(child, 0)[1] != 0


def tried(mutant_and_tests):
    """Whether the tests fail on a mutant, and the line as it then reads."""
    (name, line, operator, occurrence), tests = mutant_and_tests
    path = Path(name)
    source = path.read_text()
    mutated = mutate_code(source, get_operator(operator)(), occurrence)
    path.write_text(mutated)
    shutil.rmtree(path.parent / "__pycache__", ignore_errors=True)
    is_killed = _fails(tests)
    path.write_text(source)
    shutil.rmtree(path.parent / "__pycache__", ignore_errors=True)
    return is_killed, mutated.splitlines()[line - 1].strip()


def _first_statement_line(name, line):
    """Coverage may record a statement of several lines under its first alone."""
    statements = (node for node in ast.walk(ast.parse(Path(name).read_text())) if isinstance(node, ast.stmt))
    return max((node.lineno for node in statements if node.lineno <= line <= node.end_lineno), default=line)


def _files(patterns):
    paths = (path for pattern in patterns.split() for path in sorted(Path("tests").glob(pattern)))
    return list(dict.fromkeys(str(path) for path in paths if path.match("test_*.py")))


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sample", type=int, default=300)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--survivors", type=Path, help="a file that keeps them; if it exists, only those are tried")
    parser.add_argument("--quick", action="store_true", help="try the quickest tests alone")
    asked = parser.parse_args()
    mutants = list(every_mutant())
    sample = random.Random(asked.seed).sample(mutants, asked.sample)
    if asked.survivors and asked.survivors.exists():
        sample = [tuple(mutant) for mutant in json.loads(asked.survivors.read_text())]
    quick, tests = _files(QUICK), _files(QUICK if asked.quick else TESTS)
    with multiprocessing.Pool() as pool:
        runs = dict(zip(tests, pool.map(lines_run, tests, 1), strict=True))

    def tests_of(name, line, *_):
        lines = {line, _first_statement_line(name, line)}
        own = [test for test in tests if lines & runs[test][1].get(name, set())]
        return sorted(own, key=lambda test: (test not in quick, runs[test][0] / len(runs[test][1][name])))

    survivors = []
    with tempfile.TemporaryDirectory() as scratch, multiprocessing.Pool(None, _enter_a_copy, [scratch]) as pool:
        if any(pool.map(_fails, [tests[::2], tests[1::2]])):
            sys.exit("The tests fail in the copy with no fault planted.")
        outcomes = pool.imap(tried, [(mutant, tests_of(*mutant)) for mutant in sample])
        for count, (mutant, (is_killed, line)) in enumerate(zip(sample, outcomes, strict=True), 1):
            if not is_killed:
                survivors.append(mutant)
                print(f"{count}. {mutant[0]}:{mutant[1]} {mutant[2].removeprefix('core/')}: {line}", flush=True)
    if asked.survivors:
        asked.survivors.write_text(json.dumps(survivors))
    by_package = Counter(Path(mutant[0]).parts[1] for mutant in survivors)
    print(
        f"Killed {len(sample) - len(survivors)} of {len(sample)}, from {len(mutants):,}. Survivors: {dict(by_package)}"
    )


if __name__ == "__main__":
    main()
