"""A column is declared once, and a result's tables follow their declarations."""

import collections

import pandas as pd
import pytest

from xlcurves.columns import units
from xlcurves.columns.common import COMMON
from xlcurves.columns.lookup import DECLARED, column_headed, column_named, heading_of
from xlcurves.columns.statistics import HISTORY
from xlcurves.columns.valuation import BRIDGE
from xlcurves.jobs.result import Output, Result
from xlcurves.messages import speaking
from xlcurves.messages.ratings import RatingFits
from xlcurves.reports.by_command import REPORTS
from xlcurves.settings import Settings

SETTINGS = REPORTS["fit"].job.check_settings([])


class Example(Result):
    prices = Output("Some prices.", COMMON.pick("isin clean_price volume? message code"))
    history = Output("Some rates.", HISTORY.pick("period", "* year*", "*"))


def example(settings: Settings = SETTINGS, **tables):
    return Example({name: pd.DataFrame(columns) for name, columns in tables.items()}, settings)


def test_a_table_takes_its_declared_order_and_loses_its_working_columns():
    prices = example(
        prices={"message": [RatingFits.RATING_FITTED()], "step": 1, "clean_price": 99.0, "isin": "A"}
    ).prices
    assert list(prices) == ["isin", "clean_price", "message", "code"]
    assert list(prices["code"]) == ["rating_fitted"]


def test_an_optional_column_has_its_place_when_it_is_given():
    prices = example(prices={"volume": [5.0], "message": "", "clean_price": 99.0, "isin": "A"}).prices
    assert list(prices) == ["isin", "clean_price", "volume", "message", "code"]


def test_columns_that_depend_on_the_input_keep_their_order():
    history = example(history={"5 years": [0.05], "1 year": 0.04, "TPM": 0.06, "10 year swap": 0, "period": ""}).history
    assert list(history) == ["period", "5 years", "1 year", "TPM", "10 year swap"]


def test_a_table_with_rows_may_not_lack_a_column():
    with pytest.raises(KeyError, match="clean_price"):
        example(prices={"isin": ["A"], "message": ""})


@pytest.mark.parametrize("tables", [{}, {"prices": {"isin": []}}])
def test_a_table_that_is_left_out_or_empty_has_its_columns(tables):
    prices = example(**tables).prices
    assert (len(prices), list(prices)) == (0, ["isin", "clean_price", "message", "code"])


def test_a_name_may_mean_something_else_in_one_table():
    assert [column_named(name).unit for name in ("curve", "spread")] == [units.TEXT, units.RATE]
    assert [column_named(name, BRIDGE).unit for name in ("curve", "spread")] == [units.MONEY, units.MONEY]


def test_only_these_names_need_their_table_to_be_formatted():
    """A page that shows one of them must say which table it is from."""
    formats = collections.defaultdict(set)
    for column in DECLARED:
        formats[column.name].add(column.number_format)
    assert {name for name, own in formats.items() if len(own) > 1} == {"curve", "spread", "used", "fitted", "weight"}


def test_a_name_has_one_label_and_each_meaning_is_a_sentence():
    labels = {(column.name, column.label) for column in DECLARED if column.label}
    assert len(labels) == len(dict(labels))
    assert [column.name for column in DECLARED if not column.meaning.endswith(".")] == []


def test_every_output_column_can_be_found_by_name():
    for report in REPORTS.values():
        for output in report.job.result.outputs():
            assert {each.name for each in report.job.result.columns_of(output)} <= {each.name for each in DECLARED}


def test_a_heading_follows_the_language_and_leads_back_to_its_column():
    with speaking("es"):
        assert (str(heading_of("key_rate_10y")), heading_of("AAA")) == ("10A", "AAA")
        assert column_headed(str(heading_of("fair_value"))) == "fair_value"
