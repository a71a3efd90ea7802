"""Five lots of the made-up treasury, worked out again by a spreadsheet's own formulas: XIRR, sums and lookups."""

import openpyxl
import pandas as pd
from openpyxl.workbook.defined_name import DefinedName

SALE = ["sold", "sold_face", "sale_price", "sale_fees"]
FORMULAS = {
    "owed_at_purchase": '100-SUMIF(dates,"<="&bought,principal)',
    "owed_at_sale": '100-SUMIF(dates,"<="&sold,principal)',
    "owed_at_close": '100-SUMIF(dates,"<="&closing,principal)',
    "outlay": "face*(price*owed_at_purchase/100+{accrued_bought})/100+fees",
    "cost": 'outlay-IF(kind="FVTPL",fees,0)',
    "proceeds": "sold_face*(sale_price*owed_at_sale/100+{accrued_sold})/100-sale_fees",
    "eir": "XIRR(flows,flow_dates)",
    "at_sale": "sold_face/100*SUMPRODUCT((dates>sold)*payments*(1+eir)^((sold-dates)/365))",
    "amortised_cost": "(face-sold_face)/100*SUMPRODUCT((dates>closing)*payments*(1+eir)^((closing-dates)/365))",
    "received": "SUMPRODUCT(paid)",
    "interest_earned": "amortised_cost+at_sale+received-cost",
    "fair_value": "(face-sold_face)*(last_price*owed_at_close/100+{accrued_closing})/100",
    "investment": 'IF(kind="AC",amortised_cost,fair_value)*LOOKUP(closing,days,rates)',
    "cash": "SUMPRODUCT(paid,paid_rates)+proceeds*LOOKUP(sold,days,rates)-outlay*LOOKUP(bought,days,rates)",
    "over_cost": "proceeds-at_sale",
}
ACCRUED = (
    "INDEX(coupons,MATCH({0},dates)+1)*({0}-LOOKUP({0},dates))/(INDEX(dates,MATCH({0},dates)+1)-LOOKUP({0},dates))"
)


def five_lots(treasury):
    """One of each classification that was partly sold, one in dollars, and one that repaid some principal."""
    deals, trades, events = (treasury.sheets[title] for title in ("Deals", "Trades", "Events"))
    closing = treasury.month_ends[-1]
    last = trades[(trades["trade_date"] == closing) & (trades["maturity"] > closing + pd.Timedelta(days=30))]
    last = last[~last["isin"].isin(treasury.sheets["Ratings"]["isin"]) & (last["clean_price"] > 85)]
    unsettled = deals["isin"][deals["settlement_date"] > closing]
    lots = deals[deals["side"] == "buy"].drop_duplicates("isin")[lambda rows: ~rows["isin"].isin(unsettled)]
    lots = lots.merge(last[["isin", "currency", "clean_price"]], on="isin", suffixes=("", "_last"))
    lots = lots.merge(deals[deals["side"] == "sell"], "left", "isin", suffixes=("", "_sale")).sort_values("isin")
    lots = lots[lots["isin"].isin(events["isin"][events["date"] <= lots["settlement_date"].min()])]
    repaid = events["isin"][(events["amortization"] > 0) & events["date"].between(deals["trade_date"].min(), closing)]
    at_home = lots[lots["currency"] != "USD"]
    sold = at_home.dropna(subset="face_sale").drop_duplicates("classification")
    others = lots[lots["currency"] == "USD"], at_home[at_home["isin"].isin(repaid) & ~at_home.index.isin(sold.index)]
    return pd.concat([sold, *(own.sort_values("face_sale").head(1) for own in others)])


def figures_of(lot, closing):
    """What is typed of a lot, and then the formulas. One that was never sold sells nothing on the last day."""
    typed = {"kind": lot.classification, "bought": lot.settlement_date, "face": lot.face, "price": lot.clean_price}
    typed |= {"fees": lot.fees, "closing": closing, "last_price": lot.clean_price_last}
    sale = (lot.settlement_date_sale, lot.face_sale, lot.clean_price_sale, lot.fees_sale)
    typed |= zip(SALE, sale if lot.face_sale > 0 else (closing, 0, 0, 0), strict=True)
    accrued = {f"accrued_{day}": ACCRUED.format(day) for day in ("bought", "sold", "closing")}
    return typed | {name: f"={formula.format(**accrued)}" for name, formula in FORMULAS.items()}


def columns_of(lot, treasury):
    payments = treasury.sheets["Events"].query("isin == @lot.isin").sort_values("date")
    rates, rows = treasury.sheets["Exchange rates by date"], range(1, len(payments) + 1)
    return {
        "dates": payments["date"],  # D
        "coupons": payments["interest"],
        "principal": payments["amortization"],
        "payments": [f"=(D{row}>bought)*(E{row}+F{row})" for row in rows],  # G
        "paid": [f"=G{row}/100*(D{row}<=closing)*(face-sold_face*(D{row}>sold))" for row in rows],
        "paid_rates": [f"=IF(H{row}=0,0,LOOKUP(D{row},days,rates))" for row in rows],
        "flow_dates": ["=bought", *(f"=MAX(D{row},bought)" for row in rows)],
        "flows": ["=-cost", *(f"=G{row}/100*face" for row in rows)],
        "days": rates["date"],
        "rates": rates["rate"] if lot.currency == "USD" else [1] * len(rates),
    }


def add_lot(book, lot, treasury):
    sheet, places = book.create_sheet(lot.lot), {}
    for row, (name, value) in enumerate(figures_of(lot, treasury.month_ends[-1]).items(), 1):
        sheet.append([name, value])
        places[name] = f"$B${row}"
    for column, (name, cells) in zip("DEFGHIJKLM", columns_of(lot, treasury).items(), strict=True):
        for row, cell in enumerate(cells, 1):
            sheet[f"{column}{row}"] = cell
        places[name] = f"${column}$1:${column}${len(cells)}"
    for name, place in places.items():
        sheet.defined_names[name] = DefinedName(name, attr_text=f"'{lot.lot}'!{place}")


def ours(lot, journal, balances):
    """A sale's gain is over the net amount, so the allowance that was charged is put back."""
    signed = balances[balances["lot"] == lot.lot].sum(numeric_only=True)
    lines = journal[journal["lot"] == lot.lot]
    posted = (lines["debit"] - lines["credit"]).groupby(lines["account"]).sum()
    figures = {name: signed[name] for name in ("amortised_cost", "interest_earned", "fair_value")}
    figures |= {name: posted[name] for name in ("investment", "cash")}
    if lot.currency != "USD":
        figures["interest_earned"] = -posted["interest_income"]
        if lot.classification != "FVTPL":
            figures["over_cost"] = signed["loss_allowance"] - posted.filter(["realised_gain", "impairment"]).sum()
    return figures


def compare(calc, path, treasury, journal, balances):
    book, lots = openpyxl.Workbook(), list(five_lots(treasury).itertuples())
    for lot in lots:
        add_lot(book, lot, treasury)
    book.save(path)
    with calc.open(path) as opened:
        for lot in lots:
            theirs = dict(opened.rows(f"'{lot.lot}'!A1:B40"))
            gaps = {name: abs(figure - theirs[name]) for name, figure in ours(lot, journal, balances).items()}
            worst, about = max(gaps, key=gaps.get), f"{lot.classification}, {lot.currency} {lot.face:,.0f}"
            print(f"  {lot.isin} ({about}): {len(gaps)} figures within {gaps[worst]:.2f} of a plain sheet ({worst})")
