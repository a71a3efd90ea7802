"""Cases of one test that take too long to run with the others."""

import pytest


def but_long(cases, *usual):
    """All but the usual ones are marked long."""
    return [case if case in usual else pytest.param(case, marks=pytest.mark.long) for case in cases]


def but_slow(cases, *usual):
    """All but the usual ones are marked slow."""
    return [case if case in usual else pytest.param(case, marks=pytest.mark.slow) for case in cases]
