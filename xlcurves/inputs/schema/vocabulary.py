"""The tables that come in, and the English, Spanish and Portuguese headers of their columns.

Case, accents, punctuation, word order and small words such as "de" make no difference to a header.
"""

from dataclasses import replace

from xlcurves.bonds.kinds.registry import KINDS_OF_BOND
from xlcurves.bonds.terms import ROLLS
from xlcurves.inputs.schema.columns import Coded, Column, TableKind
from xlcurves.inputs.values import conventions
from xlcurves.messages import listed
from xlcurves.messages.tables import Loading

_DAY_COUNTS, _STYLES = tuple(conventions.DAY_COUNT_NAMES.values()), tuple(conventions.STYLE_NAMES.values())
FREQUENCY = Coded(conventions.coupons_a_year, Loading.ANY_FREQUENCY(), tuple(conventions.FREQUENCY_NAMES.values()))
DAY_COUNT = Coded(conventions.day_count, Loading.ANY_DAY_COUNT(names=", ".join(_DAY_COUNTS)), _DAY_COUNTS)
CONVENTION = Coded(
    conventions.convention_or_day_count, Loading.ANY_CONVENTION(), tuple(conventions.CONVENTION_NAMES.values())
)
OPTION_STYLE = Coded(conventions.option_style, listed(_STYLES, either=True))
REPAYMENT = Coded(conventions.repayment, listed(["bullet", "equal", "annuity"], either=True))
EX_DAYS = Coded(conventions.ex_days, Loading.ANY_EX_DAYS())

ISIN = Column(
    "isin",
    "id",
    "isin code, isin id, isin number, codigo isin, bond id, security id, instrument id, cusip, cusip id, sedol, "
    "codigo serie, codigo negociacao, codigo if, codigo valor, codigo cetip, clave pizarra, mnemonico, nemonico, "
    "codigo titulo, codigo bono, codigo instrumento, codigo ativo, codigo emision, bond code, security code, secid, "
    "nemotecnico, nemo, ticker, symbol, simbolo, serie, series, identifier, identificador, bond, bono, security, "
    "codigo, code, id, ativo, papel, especie, titulo, figi, ric",
)
ISSUER = Column(
    "issuer", "text", "issuer name, emisor, emissor, nombre emisor, nome emissor, emitente, company, empresa, borrower"
)

GUARANTEED = Column(
    "guaranteed",
    Coded(conventions.share_of_whole, Loading.ANY_SHARE()),
    "guaranteed principal, guarantee, guaranteed share, collateralised, collateralized, collateralised principal, "
    "collateralized principal, collateral, garantizado, capital garantizado, garantido, principal garantido",
)

_RATING = "(?:credit )?(?:ratings?|calificacion|clasificacion|classificacao)(?: riesgo| risco)?"
_AGENCY = "(?:s p|sp|standard (?:and )?poor ?s|moody(?: ?s)?|fitch|dbrs|scope|feller(?: rate)?|solventa|acra|crisil)"

# What belongs to a bond, and may be in the trades or in a table of bonds.
BOND_COLUMNS = (
    Column(
        "rating",
        "text",
        "credit rating, calificacion, calificacion riesgo, calificacion crediticia, clasificacion riesgo, "
        "classificacao risco, classificacao credito, nota credito, nota risco, bond rating, issue rating, "
        "composite rating, issuer rating, rating grade, classificacao, clasificacion, categoria riesgo, grade, "
        "bbg composite, rating bb composite, bb composite, local rating, national rating, calificacion local, "
        "calificacion emisor, calificacion emision, ratings, nota",
        parts=rf"(?:{_RATING} )?{_AGENCY}(?: {_RATING})?|{_RATING} [1-4]",
    ),
    Column(
        "currency", "currency", "moneda, moeda, divisa, currency code, currency id, curr, moneda emision, tipo moneda"
    ),
    ISSUER,
    Column(
        "sector",
        "text",
        "industry, setor, sector economico, setor economico, industria, rubro, issuer sector, industry sector, "
        "issuer type, tipo emisor, tipo emissor",
    ),
    Column(
        "market",
        "text",
        "mercado, market type, tipo mercado, trade type, transaction type, tipo operacion, tipo operacao, "
        "tipo negocio, market segment",
    ),
    Column(
        "instrument",
        "text",
        "instrument type, tipo instrumento, security type, tipo titulo, tipo valor, tipo ativo, tipo papel, "
        "asset type, instrumento, sigla, type, tipo, bond type, tipo bono",
    ),
    Column(
        "issue_date",
        "date",
        "fecha emision, data emissao, dated date, accrual start, issued, emissao, fecha colocacion, f emision, "
        "data base emissao",
    ),
    Column(
        "maturity",
        "date",
        "maturity date, fecha vencimiento, data vencimento, vencimiento, vencimento, data venc, dt vencimento, "
        "f vencimiento, redemption date, final maturity, mat date, matures, due date, expiry",
    ),
    Column(
        "coupon",
        "rate",
        "coupon rate, cupon, cupom, cupao, tasa cupon, taxa cupom, taxa cupao, tasa interes cupon vigente, "
        "tasa interes cupon, tasa cupon vigente, tasa facial, tasa emision, taxa emissao, annual coupon, "
        "coupon percent, next coupon rate, current coupon, current coupon rate, profit rate, interest rate, "
        "tasa interes, taxa juros, tasa nominal, tasa, rate",
    ),
    Column(
        "frequency",
        FREQUENCY,
        "coupon frequency, payment frequency, interest frequency, coupons per year, payments per year, frecuencia, "
        "frequencia, periodicidad, periodicidade, frecuencia pago, frecuencia cupon, periodicidad pago, "
        "frequencia pagamento, frequencia cupom, periodicidade juros, pago intereses, pago interes, "
        "frecuencia pago intereses, periodicidad pago intereses, periodicidad intereses, periodicidad interes",
    ),
    Column(
        "day_count",
        DAY_COUNT,
        "day count convention, day count des, day count basis, day basis, basis, base calculo, base dias, "
        "conteo dias, contagem dias",
    ),
    Column("convention", CONVENTION, "market convention, convencion mercado, convencao mercado, convencion, convencao"),
    Column(
        "first_coupon",
        "date",
        "first coupon date, primer cupon, fecha primer cupon, primeiro cupom, data primeiro cupom, first interest date",
    ),
    Column(
        "repayment",
        REPAYMENT,
        "repayment type, amortization type, amortisation type, tipo amortizacion, tipo amortizacao, "
        "sistema amortizacion, sistema amortizacao, forma amortizacion",
    ),
    Column("ex_days", EX_DAYS, "ex dividend days, ex coupon days, dias ex cupon, dias ex cupom"),
    Column(
        "coupon_type",
        "text",
        "rate type, interest type, tipo tasa, tipo taxa, tipo cupon, tipo cupom, forma reajuste interes, indexador, "
        "indicador, indice correcao, indice, tasa base, reajuste, indexation, remuneracao",
    ),
    Column(
        "callable",
        "text",
        "is callable, option type, maturity type, call option, call, rescate anticipado, resgate antecipado, "
        "opcion rescate, rescatable, option date",
    ),
    Column(
        "name",
        "text",
        "bond name, security name, security des, security description, gilt name, description, nombre, nome, "
        "descripcion, descricao, descriptor, issue description, instrument name, instrument description",
    ),
    Column(
        "amortization_dates",
        "text",
        "amortisation dates, repayment dates, sinking fund dates, fechas amortizacion, datas amortizacao",
    ),
    Column(
        "amortizations",
        "text",
        "amortisations, amortization amounts, amortisation amounts, repayment amounts, sinking fund amounts, "
        "amortizaciones, amortizacoes",
    ),
    Column(
        "redemption",
        "text",
        "redemption price, redemption value, valor reembolso, precio reembolso, valor redencion, valor resgate",
    ),
    Column(
        "last_coupon",
        "date",
        "penultimate coupon date, penultimate coupon, last regular coupon, last regular coupon date, "
        "penultimo cupon, fecha penultimo cupon, penultimo cupom, data penultimo cupom",
    ),
    Column(
        "first_repayment",
        "date",
        "first repayment date, grace end, primera amortizacion, fecha primera amortizacion, fin gracia, "
        "primeira amortizacao, fim carencia",
    ),
    Column("step_dates", "text", "step date, step up date, step up dates, fechas escalon, datas degrau"),
    Column("step_coupons", "text", "step coupon, step up coupon, step up coupons, cupones escalon, cupons degrau"),
    Column(
        "payment_roll",
        Coded(conventions.roll, listed(ROLLS, either=True)),
        "business day convention, convencion dia habil, convencao dia util",
    ),
    Column(
        "call_date",
        "text",
        "call dates, next call date, first call date, fecha rescate, fecha call, data call, data resgate antecipado",
    ),
    Column("call_price", "text", "call prices, next call price, precio rescate, precio call, preco call"),
    Column("call_style", OPTION_STYLE, "exercise style, estilo rescate, estilo call, estilo resgate"),
    Column("put_date", "text", "put dates, next put date, first put date, fecha put, data put, data repactuacao"),
    Column("put_price", "text", "put prices, next put price, precio put, preco put"),
    Column("put_style", OPTION_STYLE, "estilo put"),
    Column(
        "index",
        "text",
        "index name, reference rate, reference index, reset index, floating index, tasa referencia, "
        "indice referencia, taxa referencia",
    ),
    *{
        name: Column(name, own.holds, own.headers) for kind in KINDS_OF_BOND for name, own in kind.terms().items()
    }.values(),
)

PRICES = ("clean_price", "dirty_price")

TRADES = TableKind(
    "trades",
    (
        Column(
            "trade_date",
            "date",
            "fecha operacion, fecha negociacion, fecha transaccion, fecha concertacion, data negociacao, "
            "data operacao, data negocio, data pregao, data mov, data movimento, transaction date, deal date, "
            "trading date, execution date, trd exctn dt, traded, date, fecha, data, price date, pricing date, "
            "quote date, close business date, fecha valoracion, valuation date, data referencia, fecha cierre, "
            "fecha corte, as of, as of date, trade time, trade date time, timestamp, date time, fecha hora, "
            "data hora, last trade date, last update, last update date, updated, dates",
        ),
        ISIN,
        Column(
            "clean_price",
            "price",
            "precio limpio, preco limpo, clean, price, precio, preco, trade price, deal price, precio operacion, "
            "precio negociado, precio negociacion, preco negociado, preco negocio, precio cierre, preco fechamento, "
            "close price, closing price, last price, rptd pr, ultimo precio, ultimo preco, mid price, market price, "
            "precio mercado, average price, precio promedio, precio medio, preco medio, cotizacion, cotacao, "
            "weighted average price, vwap, last traded price, ltp, close, last, mid, last trade price",
        ),
        Column(
            "dirty_price",
            "price",
            "precio sucio, preco sujo, dirty, full price, gross price, invoice price, all in price, pu, "
            "preco unitario, pu med, pu medio, price dirty mid, price dirty bid, price dirty ask, dirty mid price",
        ),
        Column(
            "yield",
            "rate",
            "ytm, yield to maturity, rendimiento, rendimento, tir, tasa rendimiento, rendimiento vencimiento, "
            "rendimento vencimento, taxa rendimento, yield ytm mid, yield pt, yield close, weighted average yield, "
            "nominal yield, rendimiento nominal, rendimiento equivalente, effective yield, rendimiento efectivo, "
            "tasa efectiva, tasa negociacion, taxa negociacao, taxa indicativa, taxa med, taxa media, mid yield, "
            "rentabilidad, rentabilidade, taxa, taxa indicativas, last trade yield, yield convention mid, "
            "yield cnv mid, "
            "yield ytm last, yield ytm bid, bid yield, yield ytm ask, ask yield, asked yield, discount rate, "
            "discount yield, "
            "bank discount, tasa descuento, taxa desconto",
        ),
        Column("published_yield", "rate", "rendimiento publicado, rendimento publicado"),
        Column(
            "settlement_date",
            "date",
            "settlement, settle date, settle, fecha liquidacion, data liquidacao, liquidacion, liquidacao, fecha liq, "
            "value date, fecha valor, data valor",
        ),
        Column(
            "accrued",
            "number",
            "accrued interest, interes corrido, intereses corridos, cupon corrido, interes devengado, "
            "intereses devengados, interes acumulado, intereses acumulados, juros acumulados, juros corridos, "
            "juros decorridos, juro corrido, int acc, acc int",
        ),
        Column(
            "volume",
            "size",
            "volumen, volumen operado, volumen negociado, volume negociado, traded volume, trade volume, "
            "volume financeiro, amount traded, trade amount, monto negociado, monto operado, amount, monto, montante, "
            "importe, turnover, trade value, trade size, size, nominal, nominal amount, notional, quantity, cantidad, "
            "quantidade, quant negociada, quantidade negociada, qty, cant, qtd, valor negociado, entrd vol qt, vol",
        ),
        Column("bid", "price", "bid price, precio compra, preco compra"),
        Column("ask", "price", "ask price, offer, offer price, precio venta, preco venda"),
        Column("price_per", "number"),
        Column("status", "text", "trade status, estado, estado operacion, situacao, situacao operacao"),
        *BOND_COLUMNS,
    ),
    needs=(("isin",), (*PRICES, "yield", "bid")),
)

EVENTS = TableKind(
    "events",
    (
        ISIN,
        Column(
            "date",
            "date",
            "payment date, fecha pago, data pagamento, event date, fecha evento, data evento, cash flow date, "
            "pay date, coupon date, fecha flujo, fecha cupon, fecha, data, due date, fecha vencimiento, "
            "data vencimento, vencimiento, vencimento",
        ),
        Column(
            "interest",
            "number",
            "interes, intereses, juros, juro, interest amount, interest payment, coupon amount, coupon payment, "
            "monto interes, monto intereses, pago interes, pago intereses, valor juros, coupon, cupon, cupom, renta",
        ),
        Column(
            "amortization",
            "number",
            "amortisation, amortizacion, amortizacao, amortizacion capital, amort, principal payment, "
            "principal repayment, principal repaid, pago capital, monto amortizacion, valor amortizacao, repayment, "
            "redemption, principal, capital, principal amount",
        ),
        Column(
            "type",
            "text",
            "event type, payment type, flow type, cash flow type, tipo, tipo evento, tipo pago, tipo pagamento, "
            "tipo flujo, event, evento, concepto, kind",
        ),
        Column(
            "amount",
            "number",
            "monto, importe, valor, montante, payment amount, monto pago, valor pago, value, payment, cash flow, "
            "pago, pagamento, flujo, fluxo",
        ),
        GUARANTEED,
        Column("call", "text", "call price, precio rescate, precio call, preco call"),
        Column("put", "text", "put price, precio put, preco put"),
        Column("premium", "number", "redemption premium, prima, prima reembolso, premio, premio resgate"),
        Column(
            "capitalised",
            "number",
            "capitalized, capitalised interest, capitalized interest, pik, pik interest, capitalizado, "
            "interes capitalizado, intereses capitalizados, capitalizacion, juros capitalizados, juros incorporados",
        ),
        Column("option", "text", "option type, opcion, opcao"),
    ),
    needs=(("date",), ("interest", "type"), ("amortization", "amount")),
)

RECOVERY = Column(
    "recovery", "number", "recovery price, recovery value, recuperacion, precio recuperacion, recuperacao"
)

BONDS = TableKind(
    "bonds",
    (
        ISIN,
        Column(
            "from_date",
            "date",
            "valid from, effective date, effective from, rating date, from, since, desde, fecha desde, vigente desde, "
            "vigencia, fecha vigencia, fecha calificacion, data inicio, data rating, data classificacao",
        ),
        *BOND_COLUMNS,
        GUARANTEED,
        RECOVERY,
    ),
    needs=(("isin", "issuer"), tuple(column.name for column in (*BOND_COLUMNS, GUARANTEED, RECOVERY))),
)

# Given in place of events.
TERMS = TableKind(
    "events", BONDS.columns, needs=(("maturity", "call_date"), ("coupon", "margin", "index_share", "convention"))
)

# The terms in a table of trades, for holdings that have none. Each stands from the day of its trade.
TRADED_TERMS = TableKind(
    "bonds",
    (
        ISIN,
        Column("from_date", "date", f"trade date, {TRADES['trade_date'].headers}"),
        *(column for column in BOND_COLUMNS if column.name not in ("rating", "currency", "issuer", "sector", "market")),
    ),
    needs=(("isin",), ("maturity",)),
)

# All that the trades and the holdings tell each other where each has terms of its own.
SHARED_CONVENTIONS = TableKind(
    "bonds", (ISIN, Column("from_date", "date"), BONDS["convention"]), needs=(("isin",), ("convention",))
)

_AT_A_DATE = r"(?: as)?(?: at)?(?: [a-z]{3,10})?(?: \d+)+(?: [a-z]{3,10} \d+)?"  # as in Fair value at 31 March 2025

CLIENT_COLUMNS = (
    Column(
        "book_value",
        "number",
        "fair value, valor razonable, valor justo, fair value including accrued, fair value incl accrued, "
        "market value including accrued, market value incl accrued, market value with accrued, dirty value, "
        "dirty market value, valor sucio, valor mercado con intereses, market value, valor mercado, client value, "
        "market value local, local market value, mkt value, mkt val, market val, mv, fv, valuation, valuacion, "
        "valoracion, valorizacion, valor mercado moneda origen, clean value, clean market value, "
        "market value ex accrued, market value excl accrued, valor limpio, mtm value, book_value, valor libros, "
        "valor contable, valor contabil",
        parts=rf"(?:fair value|market value|valor razonable|valor mercado|valor justo){_AT_A_DATE}",
    ),
    Column(
        "book_accrued",
        "number",
        f"accrued, {TRADES['accrued'].headers}, interest receivable, accrued interest receivable, "
        "accrued income, accrued coupon, accrued interest local, "
        "intereses por cobrar, intereses a cobrar, intereses devengados por cobrar, devengado, juros a receber",
    ),
    Column(
        "book_amortised_cost",
        "number",
        "book amortized cost, amortised cost, amortized cost, gross carrying amount, costo amortizado, "
        "coste amortizado, custo amortizado, importe libros bruto, amort cost",
    ),
    Column(
        "book_income",
        "number",
        "interest income, interest revenue, effective interest, interest income ytd, interest income for period, "
        "interest income for year, interest earned, income, ingresos por intereses, ingreso por intereses, "
        "ingresos intereses, intereses ganados, ingresos financieros, ingreso financiero, eir income, receita juros",
    ),
    Column(
        "book_allowance",
        "number",
        "client allowance, allowance, ecl allowance, impairment allowance, credit loss allowance, provision, "
        "ecl provision, correccion por perdidas, correccion valor, perdida esperada, perdida crediticia esperada, "
        "provision por deterioro, previsiones, perda esperada",
    ),
    Column(
        "book_level",
        "text",
        "client level, ifrs 13 level, fair value hierarchy, fv hierarchy, fv level, hierarchy level, "
        "nivel niif 13, jerarquia",
    ),
    Column(
        "book_fx",
        "number",
        "exchange rate, fx rate, fx, rate exchange, closing rate, tipo cambio, tasa cambio, taxa cambio, tc",
    ),
    Column(
        "book_reporting_value",
        "number",
        "market value base, base market value, fair value base, market value base currency, reporting value, "
        "value reporting currency, valor moneda funcional, valor moneda nacional, valor razonable moneda funcional",
    ),
)

HOLDINGS = TableKind(
    "holdings",
    (
        ISIN,
        Column(
            "face",
            "number",
            "original face, face value, face amount, nominal, nominal value, nominal amount, valor nominal, "
            "valor nominal original, monto nominal, valor facial, valor face, par value, par amount, par, notional, "
            "principal, position, posicion, posicao, holding, tenencia",
        ),
        Column(
            "outstanding_face",
            "number",
            "current face, outstanding, outstanding principal, outstanding amount, valor residual, nominal residual, "
            "saldo capital, saldo nominal, saldo devedor, saldo",
        ),
        Column(
            "book_price",
            "price",
            "carrying price, precio libros, precio contable, preco contabil, quote, quoted price, market price, "
            "clean price, price, cotizacion, cotacao, precio, preco, precio limpio, precio mercado, precio valoracion, "
            "preco mercado, valuation price, mtm price, client price",
        ),
        Column("spread", "number", "spread pb, z spread, diferencial, sobretasa"),
        RECOVERY,
        Column("level", "text", "fair value level, ifrs level, hierarchy, nivel, nivel jerarquia, nivel hierarquia"),
        Column(
            "purchase_date",
            "date",
            "acquisition date, date bought, fecha compra, fecha adquisicion, data compra, data aquisicao",
        ),
        Column(
            "purchase_price",
            "price",
            "cost price, acquisition price, precio compra, precio adquisicion, preco compra, preco aquisicao",
        ),
        Column("fees", "number", "transaction costs, comisiones, costos transaccion, custos transacao"),
        Column("sale_date", "date", "disposal date, date sold, fecha venta, data venda"),
        Column("sale_price", "price", "disposal price, precio venta, preco venda"),
        Column(
            "classification",
            "text",
            "ifrs 9 category, accounting category, categoria contable, clasificacion contable, categoria contabil, "
            "ifrs 9 classification, ifrs 9 class, measurement category, categoria niif 9, clasificacion niif 9, "
            "class, category, categoria",
        ),
        Column("loss_allowance", "number", "ecl, expected credit loss, impairment, deterioro, prevision, provisao"),
        *BOND_COLUMNS,
        Column("trade_date", "date", "deal date, fecha operacion, fecha concertacion, data operacao"),
        Column("lot", "text", "lot id, lot number, lot name, tax lot, lote, numero lote"),
        Column("stage", "text", "ifrs 9 stage, ecl stage, etapa, fase, estagio"),
        Column("lgd", "number", "loss given default, perdida dado incumplimiento, perda dado inadimplencia"),
        *CLIENT_COLUMNS,
    ),
    needs=(("isin",), ("face", "outstanding_face")),
)

_NO_TERM_OF_A_DEAL = ("tasa", "rate")  # in a list of deals, these are yields

DEALS = TableKind(
    "deals",
    (
        TRADES["trade_date"],
        TRADES["settlement_date"],
        ISIN,
        Column(
            "side",
            "text",
            "buy sell, b s, buy or sell, direction, compra venta, compra venda, c v, sentido, lado, transaction type, "
            "trade type, deal type, tipo operacion, tipo operacao, tipo transaccion, tipo movimiento, action, "
            "activity, transaction, operation, operacion, operacao, movimiento, movimento, natureza, txn type, "
            "tran type, type, tipo",
        ),
        Column(
            "face",
            "number",
            f"{HOLDINGS['face'].headers.partition(', principal')[0]}, quantity, qty, cantidad, cant, quantidade, qtd, "
            "units, unidades, titulos, size, principal",
        ),
        replace(TRADES["clean_price"], headers=f"{TRADES['clean_price'].headers}, execution price, unit price"),
        TRADES["dirty_price"],
        Column(
            "fees",
            "number",
            f"{HOLDINGS['fees'].headers}, fee, total fees, commission, commissions, brokerage, comision, corretaje, "
            "corretagem, comissao, aranceles, arancel",
        ),
        Column(
            "taxes",
            "number",
            "tax, stamp duty, vat, iva, impuestos, impostos, other charges, charges, gastos, emolumentos",
        ),
        Column(
            "amount",
            "number",
            "net amount, settlement amount, net money, consideration, total consideration, cash amount, net proceeds, "
            "total amount, monto liquidacion, monto liquidado, monto neto, importe neto, monto efectivo, "
            "valor efectivo, monto total, importe total, valor liquidacao, valor liquido, valor financeiro, monto, "
            "importe",
        ),
        Column(
            "reference",
            "text",
            "ref, deal id, trade id, deal number, trade number, trade reference, deal reference, transaction id, "
            "transaction reference, ticket, ticket number, referencia, numero operacion, nro operacion, boleta, folio",
        ),
        TRADES["status"],
        HOLDINGS["classification"],
        *(HOLDINGS[name] for name in ("lot", "spread", "recovery", "level", "loss_allowance", "stage", "lgd")),
        *(
            replace(each, headers=", ".join(own for own in each.headers.split(", ") if own not in _NO_TERM_OF_A_DEAL))
            for each in BOND_COLUMNS
        ),
    ),
    needs=(("isin",), ("face", "amount"), (*PRICES, "amount")),
)

RATINGS = TableKind(
    "ratings",
    (
        Column("date", "date", f"from date, {BONDS['from_date'].headers}, action date, as of, fecha, data"),
        ISIN,
        ISSUER,
        replace(BONDS["rating"], headers=f"new rating, {BONDS['rating'].headers}"),
        RECOVERY,
    ),
    needs=(("date",), ("isin", "issuer"), ("rating", "recovery")),
)

# Figures of the table's own that are never used, but that show which conventions its prices follow.
OWN_FIGURES = TableKind(
    "trades",
    (
        Column(
            "duration",
            "number",
            "modified duration, mod duration, macaulay duration, dur adj mid, dur mid, duracion, duracao, "
            "duracion modificada, duration years",
        ),
        Column("face", "number", f"{HOLDINGS['face'].headers}, quantity, qty, cantidad, cant, quantidade"),
        Column(
            "settlement_amount",
            "number",
            "net amount, net money, consideration, total consideration, proceeds, cash amount, invoice amount, "
            "total amount, monto liquidacion, monto liquidado, monto efectivo, valor efectivo, monto total, "
            "importe total, valor liquidacao, valor financeiro",
        ),
        Column("amount", "number", "volume, volumen, volumen operado, monto, importe, turnover, trade value, value"),
    ),
    needs=(),
)

_SIDES = {"bid": "compra, punta compra", "ask": "venta, venda, punta venta"}
_YIELD_SIDES = {
    "bid_yield": "bid yield, yield ytm bid, bid rate, tasa compra, rendimiento compra, tir compra, taxa compra",
    "ask_yield": "ask yield, asked yield, yield ytm ask, offer yield, ask rate, offer rate, tasa venta, "
    "rendimiento venta, tir venta, taxa venda",
}


def _as_quoted(column: Column) -> Column:
    """Among quotes, Compra is a bid, and a bid's yield is not the whole of a yield."""
    of_sides = ", ".join(_YIELD_SIDES.values()).split(", ")
    headers = [header for header in column.headers.split(", ") if header not in of_sides]
    return replace(column, headers=", ".join(filter(None, [*headers, _SIDES.get(column.name)])))


QUOTES = TableKind(
    "trades",
    (
        *map(_as_quoted, TRADES.columns),
        *(Column(name, "rate", headers) for name, headers in _YIELD_SIDES.items()),
        Column(
            "source",
            "text",
            "price source, quote source, vendor, provider, dealer, contributor, broker, fuente, proveedor, "
            "proveedor precios, contribuidor, fonte, provedor",
        ),
        Column("level", "number"),
    ),
    needs=(("isin",), (*PRICES, "yield", "bid", "bid_yield")),
)

SPREAD_TRADES = TableKind("trades", (*TRADES.columns, GUARANTEED), TRADES.needs)

DYNAMIC_TRADES = TableKind(
    "trades",
    (
        *TRADES.columns,
        Column("days", "number", "term days, days to maturity, repo days, plazo dias, prazo dias, dias"),
        Column("bid_ask", "number", "bid ask spread, bid offer spread, bid offer, diferencial compra venta, spread"),
    ),
    TRADES.needs,
)

YIELDS = TableKind(
    "yields",
    (
        Column(
            "trade_date",
            "date",
            f"{TRADES['trade_date'].headers}, time period, period, periodo, observation date, curve date",
        ),
        Column(
            "tenor",
            "number",
            "tenors, tenor years, term, term years, maturity years, years, plazo, plazo anos, prazo, prazo anos, "
            "maturity, maturities, vencimiento, vencimento, t, tenor days, term days, maturity days, days, dias, "
            "plazo dias, prazo dias, dias corridos, dias uteis, prazo dias uteis, business days, vertices, vertice, "
            "du, "
            "months, meses, maturity date, fecha vencimiento, data vencimento, pillar, pillar date, end date, "
            "time to maturity, years to maturity, days to maturity, residual maturity, nodo, laufzeit",
        ),
        Column("zero", "rate", "zero rate, zero rates, zeros, zero yield, spot, spot rate, cero, tasa cero, taxa zero"),
        Column("par", "rate", "par yield, par yields, par rate, tasa par, taxa par"),
        Column("yield", "rate", f"yields, {TRADES['yield'].headers}, rate, rates, tasa, obs value, value, valor"),
        Column("discount", "number", "discount factor, discount factors, df, factor descuento, fator desconto"),
        TRADES["currency"],
        Column("issuer", "text", f"{ISSUER.headers}, country, pais, curve, curve name, curva"),
        TRADES["rating"],
        TRADES["sector"],
    ),
    needs=(("tenor",), ("yield", "zero", "par", "discount")),
)

CURVE_MEASURES = ("low", "high", "spread", "par_frequency", "lift_bp", "discount")
CURVE_FLAGS = ("floored", "extrapolated", "borrowed", "spread_only")
CURVES = TableKind(
    "curve",
    (
        Column("period", "text", "date, fecha, data, periodo, time period, dates"),
        Column("as_of", "date", f"trade date, {YIELDS['trade_date'].headers}"),
        Column("zero", "rate", f"{YIELDS['zero'].headers}, rate, tasa, taxa"),
        *(YIELDS[name] for name in ("tenor", "par", "currency", "issuer", "rating", "sector")),
        Column("method", "text"),
        *(Column(name, "number") for name in CURVE_MEASURES),
        *(Column(name, Coded(conventions.flag, Loading.ANY_FLAG())) for name in CURVE_FLAGS),
        *(Column(f"b{number}", "number", f"beta{number}") for number in range(4)),
        *(Column(f"l{number}", "number", f"tau{number}") for number in (1, 2)),
    ),
    needs=(("tenor", "l1"), ("zero", "b0")),
)

# A new kind of table goes here too, so that `column.NAME` settings exist for its columns.
KINDS = (TRADES, EVENTS, BONDS, HOLDINGS, SPREAD_TRADES, DYNAMIC_TRADES, YIELDS, DEALS)

SHEET_TITLES = {
    table: titles.split(", ")
    for table, titles in {
        "trades": "trades, trade, operaciones, operacoes, negociaciones, negociacoes, negocios, transactions, "
        "transacciones, transacoes",
        "events": "events, eventos, cash flows, cashflows, flujos, flujos de caja, fluxos, fluxos de caixa, "
        "payments, pagos, pagamentos, schedules, cronograma",
        "bonds": "bonds, bonos, titulos, obrigacoes, securities, instrumentos, emisiones, ratings, calificaciones, "
        "classificacoes",
        "settings": "settings, configuracion, configuracao, configuracoes, ajustes, parametros, opciones, opcoes",
        "holdings": "holdings, portfolio, positions, cartera, carteira, posiciones, posicoes, tenencias",
        "curve": "curve, curva, curves, curvas",
        "risk_free": "risk free, risk free curve, libre de riesgo, livre de risco",
        "quotes": "quotes, cotizaciones, cotacoes",
        "reference": "reference, reference curve, curva de referencia",
        "series": "own series, policy rate, policy rates",
        "indexes": "indexes, indices, fixings",
        "issuers": "issuer spreads",
        "opening": "opening, opening values, apertura",
        "liabilities": "liabilities, pasivos, passivos",
        "errors": "held out errors, by rating",
        "deals": "deals, compras y ventas, compras e vendas",
        "ratings": "ratings, calificaciones, classificacoes",
        "exchange_rates": "exchange rates by date, exchange rates, tipos de cambio, taxas de cambio",
        "default_rates": "default rates, tasas de incumplimiento, taxas de inadimplencia",
        "chart_of_accounts": "chart of accounts, plan de cuentas, plano de contas",
        "cleared": "cleared, aclaradas, excepciones aclaradas, esclarecidas",
    }.items()
}
