"""Five lots of the made-up treasury, worked out again by a spreadsheet's own formulas: XIRR, sums and lookups."""

import openpyxl
import pandas as pd

# A lot's sheet has its bond's payments in columns D to F, and each day's exchange rate in L and M.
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


def add_lot(book, lot, treasury):
    sheet, closing = book.create_sheet(lot.lot), treasury.month_ends[-1]
    sale = (lot.settlement_date_sale, lot.face_sale, lot.clean_price_sale, lot.fees_sale)
    given = {"kind": lot.classification, "bought": lot.settlement_date, "face": lot.face, "price": lot.clean_price}
    given |= {"fees": lot.fees, "closing": closing, "last_price": lot.clean_price_last}
    given |= zip(
        ["sold", "sold_face", "sale_price", "sale_fees"], sale if lot.face_sale > 0 else (closing, 0, 0, 0), strict=True
    )
    accrued = {f"accrued_{day}": ACCRUED.format(day) for day in ("bought", "sold", "closing")}
    places = {}
    for row, (name, value) in enumerate(
        (given | {k: "=" + v.format(**accrued) for k, v in FORMULAS.items()}).items(), 1
    ):
        sheet.cell(row, 1, name), sheet.cell(row, 2, value)
        places[name] = f"$B${row}"

    payments = treasury.sheets["Events"].query("isin == @lot.isin").sort_values("date")
    sheet["G1"], sheet["H1"] = "=bought", "=-cost"
    for row, payment in enumerate(payments.itertuples(), 2):
        due = f"(D{row}>bought)*(E{row}+F{row})/100"
        paid = f"={due}*(D{row}<=closing)*(face-sold_face*(D{row}>sold))"
        cells = payment.date, payment.interest, payment.amortization, f"=MAX(D{row},bought)", f"={due}*face", paid
        for column, value in enumerate([*cells, f"=IF(I{row}=0,0,LOOKUP(D{row},days,rates))", f"=E{row}+F{row}"], 4):
            sheet.cell(row, column, value)
    rates = treasury.sheets["Exchange rates by date"]
    for row, rate in enumerate(rates.itertuples(), 1):
        sheet.cell(row, 12, rate.date), sheet.cell(row, 13, rate.rate if lot.currency == "USD" else 1)

    end, columns = (
        len(payments) + 1,
        {"dates": "D", "coupons": "E", "principal": "F", "paid": "I", "paid_rates": "J", "payments": "K"},
    )
    places |= {name: f"${column}$2:${column}${end}" for name, column in columns.items()}
    places |= {"flow_dates": f"$G$1:$G${end}", "flows": f"$H$1:$H${end}"}
    places |= {"days": f"$L$1:$L${len(rates)}", "rates": f"$M$1:$M${len(rates)}"}
    for name, place in places.items():
        sheet.defined_names[name] = openpyxl.workbook.defined_name.DefinedName(name, attr_text=f"'{lot.lot}'!{place}")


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
