import doctest
import pickle
import pydoc
import typing

import pytest

import xlcurves
from tests import keywords
from tests.cli.test_fit import run
from tests.made_up import quoted_yields
from xlcurves import api

RISING = {1: 0.050, 2: 0.054, 3: 0.057, 5: 0.061}


def test_the_keywords_are_those_that_the_settings_declare():
    assert keywords.PATH.read_text(encoding="utf-8") == keywords.source(), "Run: python -m tests.keywords"
    (settings,) = typing.get_args(typing.get_type_hints(xlcurves.fit_rating_curves)["settings"])
    assert typing.get_args(typing.get_type_hints(settings)["method"]) == ("anchors", "pooled")


def test_the_examples_in_the_docstrings_hold():
    failed, attempted = doctest.testmod(api)
    assert (failed, attempted > 10) == (0, True)


def test_help_shows_tables_as_attributes(example_fit):
    methods, _, attributes = pydoc.plaintext.document(type(example_fit)).partition("properties defined here")
    assert "Every curve, a row" in attributes
    assert "Every curve, a row" not in methods


def test_a_result_saves_a_pack_of_the_inputs_as_they_were(tmp_path):
    trades = quoted_yields({"A": RISING})
    result = xlcurves.fit_rating_curves(trades, min_anchors=3)
    trades.loc[:, "yield"] = 0.2
    done = run("verify", pickle.loads(pickle.dumps(result)).save(tmp_path / "fit.xlsx"))
    assert done.exit_code == 0, done.output


def test_a_result_is_never_saved_over_its_input(tmp_path):
    quoted_yields({"A": RISING}).to_excel(tmp_path / "trades.xlsx", index=False)
    before = (tmp_path / "trades.xlsx").read_bytes()
    result = xlcurves.fit_rating_curves(tmp_path / "trades.xlsx")
    with pytest.raises(xlcurves.InputError, match="one of the inputs"):
        result.save(tmp_path / "trades.xlsx")
    with pytest.raises(xlcurves.InputError, match="must end in"):
        result.save(tmp_path / "fit.csv")
    assert (tmp_path / "trades.xlsx").read_bytes() == before


def test_a_notebook_shows_users_text_as_text():
    held = [{"isin": "<b>Z", "face": 1, "coupon": 0, "maturity": "2020-06-30"}]
    page = xlcurves.fair_value(held, None, [[0.05, 0, 0, 1]], "2025-06-30")._repr_html_()
    assert "<b>" not in page
    assert page.count("&lt;b&gt;Z") >= 2
    assert "payments" in page
