import pandas as pd
import pytest

import xlcurves
from tests.markets import rows
from xlcurves import market_stats

TRADES = rows("""
    date | isin | issuer | rating | currency | market | sector | yield | maturity | coupon | frequency | volume
    2025-03-03 | A | North | AA- | USD | Primary | Banks | 5 | 2026-01-03 | 5 | 1 | 600
    2025-03-04 | A | North | AA- | USD | Secondary | Banks | 7 | 2026-01-03 | 5 | 1 | 100
    2025-04-01 | B | State | | USD | Secondary | Government | 8 | 2031-01-03 | 5 | 2 | 250
    2025-04-01 | C | South | B | USD | Secondary | Banks | | 2031-01-03 | 5 | 4 | 50
    2025-04-01 | A | North | AA- | USD | Repo | Banks | 3 | 2026-01-03 | 5 | 1 | 9000
    2025-04-01 | D | South | B | PYG | Secondary | Banks | 12 | 2027-01-03 | 5 | 4         |
""")
STATS = market_stats(TRADES, top_issuers=2, yield_compounding="effective")


def column(output, key, name):
    table = STATS.table(output, "USD")
    return dict(zip(table[key], table[name], strict=True))


@pytest.mark.setting("market", "top_issuers")
def test_shares_are_within_a_currency_and_without_repos():
    overview = STATS.overview.set_index("currency")
    assert overview.loc["USD", ["trades", "bonds", "issuers", "volume"]].tolist() == [4, 3, 3, 1000]
    assert overview.loc["USD", ["top_share", "primary_share"]].tolist() == pytest.approx([0.95, 0.6])
    assert overview.loc["PYG", ["top_share", "shares_by"]].tolist() == [1, "trades"]
    assert column("issuers", "issuer", "cumulative_share") == pytest.approx({"North": 0.7, "State": 0.95, "South": 1})
    assert STATS.trades["used"].tolist() == [True] * 4 + [False, True]


def test_each_breakdown():
    assert column("markets", "market", "trades") == {"primary": 1, "secondary": 3}
    assert column("tenors", "tenor_band", "volume") == {"0 to 1Y": 700, "5Y to 7Y": 300}
    assert column("heat_map", "rating", "5Y to 7Y") == {"AA": 0, "B": 1, "unrated": 1}
    assert column("yield_map", "rating", "0 to 1Y")["AA"] == pytest.approx(0.06)
    assert column("frequencies", "frequency", "trades") == {"annual": 2, "semiannual": 1, "quarterly": 1}
    assert column("sectors", "sector", "median_yield") == pytest.approx({"Banks": 0.06, "Government": 0.08})
    assert column("periods", "period", "trades") == {"2025-03": 2, "2025-04": 2}


def test_only_repos_is_a_failure():
    assert "Repo" in market_stats([TRADES[0], TRADES[5]]).failure


def test_every_breakdown_adds_up_in_any_row_order(example):
    stats, reversed_ = (market_stats(trades, example.events) for trades in (example.trades, example.trades[::-1]))
    for name in ("issuers", "markets", "tenors", "frequencies", "sectors", "instruments", "periods"):
        assert stats.table(name)["trades"].sum() == stats.trades["used"].sum() > 2000
        assert stats.table(name).equals(reversed_.table(name))


def test_segments_averages_and_issuers_shares_through_time():
    trades = pd.DataFrame(
        [
            ("2025-01-10", "X1", "X", "Banks", 0.04, 100),
            ("2025-01-20", "Y1", "Y", "Farms", 0.08, 300),
            ("2025-02-10", "X1", "X", "Banks", 0.05, 50),
        ],
        columns=["trade_date", "isin", "issuer", "sector", "yield", "volume"],
    ).assign(rating="A", instrument="Bono", maturity="2030-01-10", coupon=0.05, frequency=1)
    found = xlcurves.market_stats(trades)
    assert found.segments[["rating", "sector", "instrument", "trades"]].to_numpy().tolist() == [
        ["A", "Banks", "Bono", 2],
        ["A", "Farms", "Bono", 1],
    ]
    assert list(found.averages.loc[0, ["mean_yield", "weighted_yield"]]) == pytest.approx([0.06, 0.07])
    shares = found.issuer_shares[["period", "issuer", "volume_share"]].to_numpy().tolist()
    assert shares == [["2025-01", "Y", 0.75], ["2025-01", "X", 0.25], ["2025-02", "X", 1]]
