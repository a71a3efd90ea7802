"""Every language says all that English does, and changes no figure."""

import collections
import datetime as dt
import re
import string

import openpyxl
import pandas as pd
import pytest

import xlcurves
from tests import catalogues
from tests.cli.test_fit import RISING, run
from tests.made_up import TODAY, cells, frame, quoted_yields
from tests.tiers import but_long
from xlcurves import udfs
from xlcurves.hosts.excel.wrappers import vba_modules
from xlcurves.messages import speaking, translated
from xlcurves.messages.book.month_end import LotNotes, MonthEnds
from xlcurves.messages.language import LANGUAGES
from xlcurves.reports.by_command import REPORTS
from xlcurves.settings import declarations
from xlcurves.synonyms import SYNONYMS, plain, word_meant
from xlcurves.templates import TEMPLATES
from xlcurves.udfs.registry import FUNCTIONS

FOREIGN = LANGUAGES[1:]
TRADES = quoted_yields({"AA": RISING, "A": {tenor: rate + 0.001 for tenor, rate in RISING.items()}, "B": {1: 0.2}})
HOLDINGS = TRADES.iloc[[4, 9, -1]].drop(columns=["trade_date", "yield"]).assign(face=1e6, book_price=90)
SAME_IN_ALL = {"bootstrap", "bp", "decimal", "nominal", "ns", "nss", "original", "par"}
SPANISH = [["name", "value"], ["language", "español"]]
ENGLISH_WORDS = re.compile(r"\b(the|and|with|from|were|was|its|which|than|of)\b", re.IGNORECASE)


def forms(text):
    return [text] if isinstance(text, str) else list(text)


def placeholders(text):
    return {(name, form) for _, name, form, _ in string.Formatter().parse(text) if name is not None}


@pytest.mark.parametrize("language", FOREIGN)
def test_every_message_has_a_translation_with_its_placeholders(language):
    catalogue = catalogues.current(language)
    messages = [message for message in catalogue if message.id]
    assert [message.id for message in messages if not (message.string and all(forms(message.string)))] == []
    for message in messages:
        for translation in forms(message.string):
            assert placeholders(translation) in map(placeholders, forms(message.id)), translation
        if message.pluralizable:
            assert len(message.string) == catalogue.num_plurals
    compiled = catalogues.path_of(language).with_suffix(".mo").read_bytes()
    assert compiled == catalogues.compiled(catalogue), "Run: python -m tests.catalogues"


def test_a_code_names_one_message():
    counts = collections.Counter(kind.code for kind in catalogues.kinds())
    assert [code for code, count in counts.items() if count > 1] == []


def test_numbers_dates_and_plurals_follow_the_language():
    late = MonthEnds.OPENING_NOT_EARLIER(opening=dt.date(2026, 3, 1), date=dt.date(2026, 2, 28))
    with speaking("es"):
        assert "01/03/2026" in str(late)
        assert str(LotNotes.LOTS_LEFT_OUT(count=1)).startswith("A 1 lote le falta")
        assert str(LotNotes.LOTS_LEFT_OUT(count=1200)).startswith("A 1.200 lotes les falta")
    assert "2026-03-01" in str(late)


JOBS = {
    "anchors": lambda **given: xlcurves.fit_rating_curves(TRADES, **given),
    "pooled": lambda **given: xlcurves.fit_rating_curves(TRADES, method="pooled", **given),
    "value": lambda **given: xlcurves.fair_value(HOLDINGS, trades=TRADES, valuation_date=TODAY, **given),
    "curve": lambda **given: xlcurves.fit_curve(TRADES.drop(columns="rating"), **given),
    "market": lambda **given: xlcurves.market_stats(TRADES, **given),
}


@pytest.mark.parametrize("job", JOBS)
def test_only_sentences_differ_between_languages(job):
    english, spanish = JOBS[job](), JOBS[job](language="es")
    assert english.headline() != spanish.headline()
    for name in english.outputs():
        ours, theirs = english.table(name), spanish.table(name)
        prose = [each for each in ours if re.search("(message|reason|basis|warning|topic)$", each)]
        pd.testing.assert_frame_equal(ours.drop(columns=prose), theirs.drop(columns=prose), check_exact=True)
        assert [text for text in theirs[prose].to_numpy().ravel() if ENGLISH_WORDS.search(str(text))] == []


def test_a_spanish_pack_verifies_on_an_english_pc(tmp_path):
    JOBS["value"](language="es").save(tmp_path / "valores.xlsx")
    assert english_in(tmp_path / "valores.xlsx") == []
    done = run("verify", tmp_path / "valores.xlsx")
    assert (done.exit_code, done.output[:10]) == (0, "All agrees")


def english_in(path):
    book = openpyxl.load_workbook(path, read_only=True)
    texts = {cell for sheet in book for row in sheet.values for cell in row if isinstance(cell, str)}
    book.close()
    # In a formula, only what is between quotes is shown.
    shown = (" ".join(text.split('"')[1::2]) if text.startswith("=") else text for text in texts)
    word_lists = "Ministry of"  # a setting's own value, in three languages
    shown = (text.replace("Chart of accounts", "") for text in shown)  # an input sheet keeps its name
    return [text for text in shown if ENGLISH_WORDS.search(text) and word_lists not in text]


@pytest.mark.slow
@pytest.mark.parametrize("name", but_long(TEMPLATES, "new-issue"))
def test_a_ready_workbook_in_spanish(name, tmp_path):
    assert run("new", name, "--language", "es", "--out", tmp_path / "libro.xlsx").exit_code == 0
    assert english_in(tmp_path / "libro.xlsx") == []


def test_the_environment_sets_a_commands_language_but_never_a_formulas(monkeypatch, tmp_path):
    monkeypatch.setenv("XLCURVES_LANGUAGE", "es")
    TRADES.to_csv(tmp_path / "trades.csv", index=False)
    assert "Se ajustaron 2 curvas" in run("fit", tmp_path / "trades.csv", "--print", "status").stderr
    assert "Fitted 2 curves" in run("fit", tmp_path / "trades.csv", "--print", "par", "--set", "language=en").stderr
    assert "Too few anchors" in frame(udfs.FIT_RATING_CURVES(cells(TRADES), None, None, "status"))["message"].iloc[-1]
    assert "anclas" in frame(udfs.FIT_RATING_CURVES(cells(TRADES), None, SPANISH, "estado"))["message"].iloc[-1]


def test_a_fault_in_the_settings_is_told_in_their_language():
    [[error, message]] = udfs.FIT_RATING_CURVES(cells(TRADES), None, [*SPANISH, ["min_trades", "muchas"]])
    assert error == "#VALUE!"
    assert "debe ser" in message


@pytest.mark.parametrize("quarterly", ["trimestral", "Trimestral ", "quarterly"])
@pytest.mark.parametrize("equal", ["cuotas iguales", "parcelas iguais"])
def test_arguments_take_spanish_and_portuguese_words(quarterly, equal):
    flat, start, end = [[0.05, 0, 0, 2]], dt.date(2025, 1, 1), dt.date(2027, 1, 1)
    assert udfs.PAR_YIELD(5, flat, quarterly) == udfs.PAR_YIELD(5, flat, 4)
    assert udfs.CURVE_ZERO(5, flat, quarterly) == udfs.CURVE_ZERO(5, flat, 4)
    events = frame(udfs.BOND_EVENTS(start, end, 0.1, quarterly, repayment=equal))
    instalment = 100 * 0.025 / (1 - 1.025**-8)  # a "cuota" is interest and principal together
    assert list((events["interest"] + events["amortization"])[1:]) == pytest.approx([instalment] * 8)


def test_every_word_of_a_setting_or_an_output_has_other_languages():
    choices = [list(report.job.result.outputs()) for report in REPORTS.values()]
    for report in REPORTS.values():
        for item in declarations(*report.job.check_settings([]).groups):
            kinds = getattr(item.kind, "kinds", [item.kind])
            choices += [list(kind.words) for kind in kinds if type(kind).__name__ == "Choice"]
    lacking = {word for words in choices for word in words if word.isalpha() and plain(word) not in SYNONYMS}
    assert sorted(lacking - SAME_IN_ALL) == []
    for words in choices:
        for word in words:
            for synonym in SYNONYMS.get(plain(word), word).split(", "):
                assert word_meant(synonym, words) == word


@pytest.mark.parametrize("language", FOREIGN)
def test_the_wizards_help_fits_excel_and_vba_is_ascii(language):
    with speaking(language):
        helps = [translated(each.help) for function in FUNCTIONS.values() for each in (function, *function.arguments)]
        modules = vba_modules()
    assert [help for help in helps if len(help) > 255 and "Una de" not in help] == []
    assert "ChrW(243)" in modules["XlcWizard.bas"]  # ó, whatever the PC's code page
    assert all(source.isascii() for source in modules.values())
