"""Currencies by their ISO codes, from the signs and names that people use."""

import re

from xlcurves.names.words import fold

# A bare $, "peso" or "krona" belongs to many countries, and stays as it was written.
_NAMES = {
    "USD": "us$, u$s, u$d, $us, u$, usd$, dollar, us dollar, dolar, dolar americano, dolar estadounidense, "
    "dolar usa, dolares americanos, dolares estadounidenses, dolar dos eua, united states dollar",
    "PYG": "gs, g$, ₲, guarani, guaranies, guarani paraguayo",
    "EUR": "€, euro",
    "GBP": "£, sterling, pound sterling, libra esterlina",
    "BRL": "r$, real, reais, reales, real brasileiro",
    "RUB": "₽, rur, sur, ruble, rouble, rublo, руб",
    "MXN": "mx$, mxp, peso mexicano, pesos mexicanos",
    "ARS": "ar$, peso argentino, pesos argentinos",
    "CLP": "clp$, peso chileno, pesos chilenos",
    "COP": "col$, peso colombiano, pesos colombianos",
    "UYU": "$u, peso uruguayo, pesos uruguayos",
    "DOP": "rd$, peso dominicano, pesos dominicanos",
    "PEN": "s/, sol, soles, nuevo sol, nuevos soles",
    "BOB": "boliviano",
    "CRC": "₡, colon, colones",
    "GTQ": "quetzal, quetzales",
    "JPY": "yen",
    "CNY": "rmb, yuan, renminbi",
    "CHF": "swiss franc, franco suizo",
    "INR": "₹",
    "UZS": "so'm, soum",
}
_CODES = {name: code for code, names in _NAMES.items() for name in (code.lower(), *names.split(", "))}
_ORDINARY_WORDS = ("real", "sol", "sur", "colon", "boliviano", "guarani", "euro", "pen", "cop", "bob")
_OTHER_SIGNS = "$ ¥ ₩ ₺ ₦ bs a$ c$ hk$ cad aud nzd sek nok dkk pln czk huf try zar ngn kes egp kzt uah idr myr thb"


def currency_code(text: str) -> str | None:
    name = fold(text).replace(".", "")
    bare = re.sub(r" ?\(.*\)$", "", name)
    for spelling in (name, name.replace(" ", ""), bare, bare.removesuffix("s"), bare.removesuffix("es")):
        if spelling in _CODES:
            return _CODES[spelling]
    return name.upper() if re.fullmatch("[a-z]{3}", name) else None


def currency_named_in(title: str) -> str | None:
    """The one currency in a heading such as "Operaciones en guaraníes". Words with other meanings don't count."""
    words = re.findall(r"[^\W\d_]+\$?|[€£₲]", fold(title))
    named = {currency_code(word) for word in words if word not in _ORDINARY_WORDS} & _NAMES.keys()
    return named.pop() if len(named) == 1 else None


def is_currency(word: str) -> bool:
    """Whether this folded word, beside a number or in a header, only says what money is meant."""
    word = word.rstrip(".")
    return word in _CODES or word in _OTHER_SIGNS.split()
