"""A pack's inputs are read with the columns that its release read, whatever has been added since."""

from dataclasses import replace

import pytest

from xlcurves.compat.dialects import DIALECT_0_1, DIALECT_0_2
from xlcurves.inputs.schema.columns import Column
from xlcurves.inputs.schema.vocabulary import DEALS, HOLDINGS, KINDS


@pytest.mark.parametrize("dialect", [DIALECT_0_1, DIALECT_0_2], ids=lambda dialect: dialect.release)
@pytest.mark.parametrize("kind", [kind for kind in KINDS if kind is not DEALS], ids=lambda kind: kind.name)
def test_a_new_column_is_not_read_though_nobody_listed_it(kind, dialect):
    later = replace(kind, columns=(*kind.columns, Column("novelty", "number")))
    assert later.recognise("novelty")
    assert dialect.narrowed(later).recognise("novelty") is None


def test_each_release_reads_its_own_columns_and_headers():
    def meaning(dialect, header):
        return (dialect.narrowed(HOLDINGS).recognise(header) or [None])[0]

    assert [meaning(each, "sale date") for each in (DIALECT_0_1, DIALECT_0_2)] == [None, "sale_date"]
    assert [meaning(each, "first call date") for each in (DIALECT_0_1, DIALECT_0_2)] == ["callable", "call_date"]
