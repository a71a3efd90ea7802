import numpy as np

from tests.markets import reading, sheet
from xlcurves.inputs.readers.book.tables import BookTables


def test_holdings_get_their_payments_from_events_or_terms():
    holdings = """
        ISIN | Valor nominal | Spread (bp) | Calificación | Cupón | Vencimiento | Frecuencia
        A    | 1.000.000     | 25          | AApy         |       |             |
        B    | 500.000,5     |             | A            | 5     | 2026-01-01  | Anual
        C    | 100           |             |              |       |             |
        A    | mucho         |             |              |       |             |
    """
    events = "isin|date|interest|amortization\nA|2025-01-01|10|50\nA|2026-01-01|5|50"
    sheets = {"holdings": sheet(holdings, "Holdings"), "events": sheet(events, "Events")}
    day = np.datetime64("2025-03-15")
    book = BookTables.read(sheets, reading(), day).on(day)
    positions = book.positions
    np.testing.assert_allclose([book.face[:2], book.judgements.spread[:2]], [[1e6, 500_000.5], [0.0025, np.nan]])
    np.testing.assert_allclose(positions.flows.amounts[:2], [110, 105])
    np.testing.assert_allclose(
        [*positions.accrued[:2], positions.outstanding[0], positions.original[0]], [2, 1, 50, 100]
    )
    assert list(map(str, book.doubts.problem)) == [
        "",
        "",
        "Holdings row 4: C has no payment events, and no maturity to make them from",
        "Holdings row 5: Valor nominal is 'mucho', but must be a number",
    ]
