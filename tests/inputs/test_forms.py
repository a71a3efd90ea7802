"""The same simulated market, saved in each ordinary way, gives the same anchors."""

import csv
import datetime as dt
import io

import pandas as pd
import pytest
import xlwt
from openpyxl.utils.datetime import CALENDAR_MAC_1904

import xlcurves
from tests.markets import save_xlsx
from xlcurves.inputs.loading.files import read_book
from xlcurves.simulation import Scenario, simulate

MARKET = simulate(Scenario(seed=7, months=1, trades=140, bonds=36, issuers=8))
TRADES, EVENTS = MARKET.trades, MARKET.events
SPANISH = {
    "trade_date": "FECHA DE OPERACIÓN", "isin": "Código Serie", "issuer": "Emisor", "sector": "Sector",
    "instrument": "Tipo de\nInstrumento", "market": "Mercado", "currency": "moneda", "rating": "Calificacion",
    "clean_price": "Precio (%)", "volume": "Volumen", "date": "Fecha de pago", "interest": "Interés",
    "amortization": "Amortización",
}  # fmt: skip
PORTUGUESE = {
    "trade_date": "Data de negociação", "isin": "Código ISIN", "issuer": "Emissor", "sector": "Setor",
    "instrument": "Tipo de título", "market": "Mercado", "currency": "Moeda", "rating": "Classificação de risco",
    "clean_price": "Preço limpo", "volume": "Volume negociado", "date": "Data de pagamento", "interest": "Juros",
    "amortization": "Amortização",
}  # fmt: skip
MESES = "ene feb mar abr may jun jul ago sept oct nov dic"


@pytest.fixture(scope="module")
def same_anchors():
    """Each bucket gives an anchor. Curves follow from anchors alone, so none is fitted."""
    settings = {"min_trades": 1, "min_anchors": 99}
    expected = xlcurves.fit_rating_curves(TRADES, EVENTS, **settings).anchors
    assert expected.groupby(["currency", "rating"]).ngroups >= 2
    assert expected["trades"].sum() > 100

    def check(*tables):
        anchors = xlcurves.fit_rating_curves(*tables, **settings).anchors
        pd.testing.assert_frame_equal(anchors, expected, rtol=0, atol=1e-10)

    return check


def plain(value):
    return value


def latin(number):
    return f"{number:,.11f}".rstrip("0").rstrip(".").translate(str.maketrans(",.", ".,"))


def cells(table, headers=None, date=plain, number=plain):
    def cell(value):
        if isinstance(value, pd.Timestamp):
            return date(value.to_pydatetime())
        return number(value) if isinstance(value, float) else value

    body = ([cell(value) for value in row] for row in table.itertuples(index=False))
    return [[(headers or {}).get(name, name) for name in table], *body]


def dated(pattern):
    return lambda date: date.strftime(pattern)


def save_text(path, rows, separator=",", encoding="utf-8", line_end="\r\n"):
    text = io.StringIO()
    csv.writer(text, delimiter=separator, lineterminator=line_end, quoting=csv.QUOTE_MINIMAL).writerows(rows)
    path.write_bytes(text.getvalue().encode(encoding))
    return path


def save_xls(path, **sheets):
    book, as_date = xlwt.Workbook(), xlwt.easyxf(num_format_str="DD/MM/YYYY")
    for title, rows in sheets.items():
        sheet = book.add_sheet(title)
        for down, row in enumerate(rows):
            for across, value in enumerate(row):
                sheet.write(down, across, value, *[as_date] * isinstance(value, dt.date))
    book.save(path)
    return path


STYLES = {
    "spanish": {"headers": SPANISH, "date": dated("%d/%m/%Y"), "number": latin},
    "portuguese": {"headers": PORTUGUESE, "date": dated("%d.%m.%y"), "number": latin},
    "american": {"date": lambda date: f"{date.month}/{date.day}/{date.year} 3:45 PM", "number": "{:,.11f}".format},
    "month names": {"date": dated("%d-%b-%Y"), "number": lambda number: f"{number:,.11f}".replace(",", "\u00a0")},
    "meses": {"date": lambda date: f"{date.day} de {MESES.split()[date.month - 1]}. de {date.year}"},
    "yyyymmdd": {"date": lambda date: int(date.strftime("%Y%m%d"))},
    "serial with a time": {"date": lambda date: (date - dt.datetime(1899, 12, 30)).days + 0.6},
    "iso with a time": {"date": dated("%Y-%m-%dT16:30:00-03:00")},
}


@pytest.mark.parametrize("style", STYLES)
def test_languages_dates_and_numbers(same_anchors, style):
    same_anchors(*(cells(table, **STYLES[style]) for table in (TRADES, EVENTS)))


@pytest.mark.parametrize(
    ("separator", "encoding"),
    [(",", "utf-8"), (";", "utf-8-sig"), (";", "cp1252"), ("\t", "utf-16"), ("|", "utf-16-be"), (";", "cp850")],
)
def test_text_files(same_anchors, tmp_path, separator, encoding):
    tables = {"trades.csv": TRADES, "events.tsv": EVENTS}
    same_anchors(
        *(
            save_text(tmp_path / name, cells(table, **STYLES["spanish"]), separator, encoding)
            for name, table in tables.items()
        )
    )


@pytest.mark.parametrize("form", ["xlsx", "xlsm", "xls", "ods", "1904", "1904 serials"])
def test_workbooks(same_anchors, tmp_path, form):
    path = tmp_path / f"book.{'xlsx' if '1904' in form else form}"
    date = (lambda date: (date - dt.datetime(1904, 1, 1)).days) if "serials" in form else plain
    sheets = {"Notes": [["Simulated"]], "Events": cells(EVENTS, date=date), "Trades": cells(TRADES, date=date)}
    if form == "ods":
        with pd.ExcelWriter(path, engine="odf") as writer:
            TRADES.to_excel(writer, sheet_name="Trades", index=False)
            EVENTS.to_excel(writer, sheet_name="Events", index=False)
    elif form == "xls":
        save_xls(path, **sheets)
    else:
        save_xlsx(path, CALENDAR_MAC_1904 if "1904" in form else None, **sheets)
    book = read_book(path)
    same_anchors(book["trades"], book["events"])


def test_a_web_page_named_xls(same_anchors, tmp_path):
    (tmp_path / "trades.xls").write_text(TRADES.to_html(index=False))
    same_anchors(tmp_path / "trades.xls", EVENTS)


@pytest.mark.parametrize("source", ["", "daily_*.csv"])
def test_daily_files_dated_by_their_names(same_anchors, tmp_path, source):
    for date, trades in TRADES.groupby("trade_date"):
        save_text(tmp_path / f"daily_{date:%Y%m%d}.csv", cells(trades.drop(columns="trade_date"), number=latin), ";")
    same_anchors(str(tmp_path / source), EVENTS)


def test_titles_gaps_totals_and_footnotes(same_anchors, tmp_path):
    header, *body = ([None, *row[:3], None, *row[3:]] for row in cells(TRADES))
    rows = [["Simulated exchange"], [None, "Printed on", dt.datetime(2023, 2, 1)], [], header, *body[:100], []]
    rows += [[None, "Subtotal", *[None] * 9, 1e9], header, *body[100:], [None, "TOTAL", *[None] * 9, 2e9], []]
    rows += [[None, "* Prices are per 100 of face."], [None, "Source:", "a simulation"]]
    same_anchors(save_xlsx(tmp_path / "report.xlsx", Report=rows), EVENTS)


@pytest.mark.parametrize("per", [1, 1000])
def test_prices_per_other_amounts(same_anchors, per):
    same_anchors(TRADES.assign(clean_price=TRADES["clean_price"] * per / 100), EVENTS)


def test_ids_currencies_and_ratings_as_people_write_them(same_anchors):
    sloppy = TRADES.assign(
        isin=[f" {isin.lower()}\u00a0" if at % 2 else isin for at, isin in enumerate(TRADES["isin"])],
        currency=[
            {"PYG": ["Gs.", "Guaraníes"], "USD": ["US$", "dólares"]}[code][at % 2]
            for at, code in enumerate(TRADES["currency"])
        ],
        rating=[
            ["{}py Estable.", "py{}", "{}(mex)", "br{}"][at % 4].format(text)
            for at, text in enumerate(TRADES["rating"])
        ],
    )
    same_anchors(sloppy.sample(frac=1, random_state=1), EVENTS.sample(frac=1, random_state=1))


def test_events_by_type_in_money_with_some_rows_repeated(same_anchors):
    long = EVENTS.melt(["isin", "date"], var_name="Tipo", value_name="Monto").query("Monto > 0")
    issues = EVENTS.groupby("isin").head(1)[["isin", "date"]].assign(Tipo="Emisión")
    long = long.assign(Monto=long["Monto"] * 10_000).replace({"interest": "Intereses", "amortization": "Capital"})
    same_anchors(TRADES, pd.concat([issues, long, long.head(30)]))


def test_a_paraguayan_report_with_its_ratings_in_a_table_of_bonds(same_anchors, tmp_path):
    maturity = EVENTS.groupby("isin")["date"].max()
    words = {"Bond": "Bono", "Financial bond": "Bono Financiero", "Subordinated bond": "Bono Subordinado"}
    words |= {"Commercial paper": "BBCP", "Primary": "Primario", "Secondary": "Secundario", "PYG": "Guaraníes"}
    trades = TRADES.replace(words)
    report = pd.DataFrame(
        {
            "Emisor": trades["issuer"],
            "Código Serie": trades["isin"],
            "Fecha de Op": trades["trade_date"],
            "Tipo Instrumento": trades["instrument"],
            "Mercado": trades["market"].replace("Repo", "Secundario"),
            "Fecha Vto": trades["isin"].map(maturity),
            "Moneda": trades["currency"],
            "Cant": 7,
            "Tasa%": 9.5,
            "Precio Anterior": 100.0,
            "Precio": trades["clean_price"],
            "Tipo de Cambio": 7_300.5,
            "Volumen Operado": trades["volume"],
            "Volumen Negociado en Gs": trades["volume"] * 7_300.5,
        }
    )
    repo = trades["market"] == "Repo"
    assert repo.any()
    outright = cells(report[~repo])
    outright[1::3] = cells(report[~repo], date=dated("%d/%m/%Y"), number=latin)[1::3]
    rows = [["Bolsa simulada"], ["Informe de operaciones"], [], *outright, ["Total", *[None] * 12, 1e12], []]
    rows += [["Operaciones de Reporto"], *cells(report[repo]), []]
    rows += [["Resumen"], ["Moneda", "Cant", "Volumen Operado"], ["Guaraníes", 12, "1.250.000,50"], ["USD", 3, 15e3]]
    bonds = TRADES[["isin", "rating"]].drop_duplicates().assign(rating=lambda table: table["rating"] + "py Estable.")
    path = save_xls(tmp_path / "informe.xls", Portada=[["Simulado"]], Operaciones=rows)
    same_anchors(path, EVENTS, save_text(tmp_path / "bonos.csv", cells(bonds, SPANISH), ";", "cp1252"))
