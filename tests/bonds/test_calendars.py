import numpy as np
import pandas as pd
import pytest
import QuantLib as ql

from xlcurves import InputError
from xlcurves.bonds.calendars import add_months, business_days, is_month_end, month_and_day


def test_every_day_has_the_month_that_numpy_gives_it():
    dates = np.arange("1880-01-01", "10000-01-01", dtype="datetime64[D]")
    month, day = month_and_day(dates)
    assert np.array_equal(month, dates.astype("datetime64[M]").astype(int))
    assert np.array_equal(day, (dates - dates.astype("datetime64[M]")).astype(int) + 1)


@pytest.mark.parametrize("months", [-13, -1, 6])
def test_adding_months_agrees_with_pandas(months):
    dates = pd.date_range("2023-01-01", "2024-12-31")
    days, shifted = dates.to_numpy().astype("datetime64[D]"), dates + pd.DateOffset(months=months)
    expected = shifted.where(~dates.is_month_end, shifted + pd.offsets.MonthEnd(0))
    assert np.array_equal(add_months(days, months, np.zeros(len(days), bool)), shifted)
    assert np.array_equal(add_months(days, months, is_month_end(days)), expected)


def test_a_holiday_that_is_no_date_is_refused():
    with pytest.raises(InputError, match="holidays has '2025-02-30'"):
        business_days(("2025-02-30",))


PEERS = {
    "AU": ql.Australia(),
    "BR": ql.Brazil(),
    "CA": ql.Canada(),
    "CH": ql.Switzerland(),
    "CL": ql.Chile(),
    "DE": ql.Germany(ql.Germany.Settlement),
    "DK": ql.Denmark(),
    "GB": ql.UnitedKingdom(),
    "HK": ql.HongKong(),
    "JP": ql.Japan(),
    "MX": ql.Mexico(),
    "NO": ql.Norway(),
    "NZ": ql.NewZealand(),
    "SE": ql.Sweden(),
    "US": ql.UnitedStates(ql.UnitedStates.Settlement),
    "ZA": ql.SouthAfrica(),
}
YEAR = np.arange("2025-01-01", "2026-01-01", dtype="datetime64[D]")


def closed(*codes):
    return {str(day) for day in YEAR[~np.is_busday(YEAR, busdaycal=business_days(codes))]}


@pytest.mark.parametrize("code", PEERS)
def test_a_countrys_code_means_its_banks_holidays(code):
    assert closed(code) == {str(day) for day in YEAR if PEERS[code].isHoliday(ql.DateParser.parseISO(str(day)))}


def test_uruguays_banks_close_for_carnival_and_tourism_week():
    weekdays = {"01-06", "03-03", "03-04", "04-14", "04-15", "04-16", "04-17", "04-18", "06-19"}
    assert closed("UY") - closed("UY:NATIONAL") == {f"2025-{day}" for day in weekdays}


@pytest.mark.parametrize(("code", "weekend"), [("SA", ["14", "15"]), ("EG", ["14", "15"]), ("PY", ["15", "16"])])
def test_a_country_has_its_own_weekend(code, weekend):
    assert sorted(day[-2:] for day in closed(code) if "2025-03-10" <= day <= "2025-03-16") == weekend
