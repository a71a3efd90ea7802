import pytest

from xlcurves.names.currencies import currency_code
from xlcurves.names.ratings import letter_grade

GRADES = {
    "AAA": ["brAAA", "AAA-", "AAA (col)", "Aaa", "A A A"],
    "AA": ["AA+", "AApy Estable.", "AA(mex)", "aa -", "Aa3.br", "CRISIL AA+/Stable", "AA (AA-)", "АА+(RU)"],
    "A": ["pyA-", "AA-/A+", "A+py", "A2", "AA (A) / A"],
    "BBB": ["ruBBB+", "Baa2", "BBBpy Sensible (-)", "BBB/A-2", "(P)Baa1"],
    "CCC": ["Caa1", "CCC+"],
    "D": ["D", "SD"],
    "": ["NR", "", "N/A", "Sin calificación", "WD"],
    None: ["A-1+", "F1", "Bond", "AAAA", "pAA"],
}


@pytest.mark.parametrize("grade", GRADES)
def test_letter_grades(grade):
    assert {text: letter_grade(text) for text in GRADES[grade]} == dict.fromkeys(GRADES[grade], grade)


def test_currencies():
    written = {"Gs": "PYG", "Guaraníes": "PYG", "US$": "USD", "usd": "USD", "R$": "BRL", "$": None, "Pesos": None}
    assert {text: currency_code(text) for text in written} == written
