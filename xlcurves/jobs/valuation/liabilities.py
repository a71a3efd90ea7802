"""The liabilities' value and risk beside the holdings', and the gap between them."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from xlcurves.arrays import BP, DAYS_A_YEAR
from xlcurves.bonds.flows import CashFlows
from xlcurves.curves.given import GivenCurve
from xlcurves.errors import NotFoundError
from xlcurves.fitting.ratings.model import RATINGS
from xlcurves.inputs.loading.fields import first_faults, refuse
from xlcurves.inputs.loading.settings import ReadingSettings
from xlcurves.inputs.loading.table import Table
from xlcurves.inputs.schema.columns import Column, TableKind
from xlcurves.inputs.sheets.sheet import Sheet
from xlcurves.inputs.values.notes import Note
from xlcurves.messages import Text, listed
from xlcurves.messages.month_end import MonthEnds
from xlcurves.messages.tables import Loading
from xlcurves.messages.valuation import Valuations
from xlcurves.names.keys import same_name
from xlcurves.valuation.pricing import Risk, discounted
from xlcurves.valuation.totals import KEY_RATES

_FIGURES = ["present_value", "dv01", *KEY_RATES]
GAP_COLUMNS = ["currency", "side", "present_value", "duration", "dv01", *KEY_RATES, "message"]
_LIABILITIES = TableKind(
    "liabilities",
    (
        Column("date", "date", "payment date, due date, fecha, fecha pago, vencimiento, data, data pagamento"),
        Column("amount", "number", "payment, monto, importe, pago, valor, montante"),
        Column("currency", "currency", "moneda, divisa, moeda"),
        Column("rating", "text", "calificacion, classificacao"),
    ),
    needs=(("date",), ("amount",)),
)
CurveOf = Callable[[str, str], GivenCurve]  # from a currency and a rating; raises NotFoundError


def read_liabilities(sheet: Sheet, settings: ReadingSettings) -> tuple[pd.DataFrame, list[Note]]:
    table = Table(sheet, _LIABILITIES, settings)
    days, amounts = table["date"], table["amount"]
    blank = [table.faults(name, ~table[name].filled, Loading.CELL_UNREADABLE()) for name in ("date", "amount")]
    refuse(first_faults(days.faults, amounts.faults, *blank))
    words = {name: table[name].text for name in ("currency", "rating")}
    return pd.DataFrame({"date": days.values, "amount": amounts.values, **words}), list(table.notes)


def gap(held: pd.DataFrame, owed: pd.DataFrame, date: np.datetime64, curve_of: CurveOf) -> pd.DataFrame:
    """For each currency: the assets, the liabilities, and the first less the second.

    A duration is the share of value that a parallel shift of zero rates moves. The gap's is over the assets' value.
    """
    currencies = {same_name("currency", name): name for name in held["currency"].unique()}
    only = next(iter(currencies.values())) if len(currencies) == 1 else ""
    names = [currencies.get(same_name("currency", name), name) if name else only for name in owed["currency"]]
    owed = owed.assign(currency=names)[owed["date"] > date].sort_values(["date", "amount"])
    held = held.rename(columns={"fair_value": "present_value"}).sort_values(["present_value", "isin"])
    rows = []
    for currency in sorted({*held["currency"], *owed["currency"]}):
        own = held[held["currency"] == currency]
        assets, missing = own[_FIGURES].sum(), own["present_value"].isna().sum()
        debts = assets * np.nan
        if not currency and len(currencies) > 1:
            remark: Text = MonthEnds.LIABILITIES_WITHOUT_CURVE(why=MonthEnds.LIABILITIES_LACK_CURRENCY())
        else:
            try:
                debts, remark = _discounted(owed[owed["currency"] == currency], currency, date, curve_of)
            except NotFoundError as error:
                remark = MonthEnds.LIABILITIES_WITHOUT_CURVE(why=MonthEnds.ABOUT_A_LIABILITY(cause=error.message))
        lacking = Valuations.MISSING_FROM_TOTAL(count=missing) if missing else ""
        for side, figures, base, message in (
            ("assets", assets, assets, lacking),
            ("liabilities", debts, debts, remark),
            ("gap", assets - debts, assets, lacking),
        ):
            duration = figures["dv01"] / BP / (base["present_value"] or np.nan)
            rows.append({"currency": currency, "side": side, "duration": duration, "message": message, **figures})
    return pd.DataFrame(rows, columns=GAP_COLUMNS)


def _discounted(
    owed: pd.DataFrame, currency: str, date: np.datetime64, curve_of: CurveOf
) -> tuple["pd.Series[float]", Text]:
    figures, used = pd.Series(0.0, _FIGURES), []
    for rating, own in owed.groupby("rating"):
        given = curve_of(currency, str(rating)) if rating else _best_rated(currency, curve_of)
        times = (own["date"] - date).dt.days.to_numpy() / DAYS_A_YEAR
        flows = CashFlows(np.array([0, len(own)]), times, own["amount"].to_numpy())
        values = discounted(flows, given.curve.zero(times))
        risk = Risk.of(flows, values, np.ones(1))
        figures += np.array([values.amounts.sum(), risk.dv01[0], *(each[0] for each in risk.key_rates.values())])
        used.append(given.name)
    return figures, MonthEnds.LIABILITIES_DISCOUNTED(curves=listed(used)) if any(used) else ""


def _best_rated(currency: str, curve_of: CurveOf) -> GivenCurve:
    for rating in RATINGS:
        try:
            return curve_of(currency, rating)
        except NotFoundError:
            continue
    return curve_of(currency, "")
