"""The curve that others are measured against, for each date and currency."""

import numpy as np

from xlcurves.curves.given import GivenCurve
from xlcurves.errors import InputError, NotFoundError, at_place
from xlcurves.inputs.readers.which import Curves
from xlcurves.messages.curves import GivenCurves


class Reference:
    """A table of reference curves. `which` holds the words of the setting called `setting`."""

    def __init__(self, curves: Curves, name: str, which: str, setting: str) -> None:
        self._curves, self._name, self._which, self._setting = curves, name, which, setting
        self._periods = {curve.labels.get("period") for curve in curves.all}
        self.has_currencies = any(curve.labels.get("currency") for curve in curves.all)
        try:
            curves.check_words(which)
        except NotFoundError as error:
            cause = GivenCurves.UNKNOWN_WORD(**{**error.values, "argument": setting})
            raise InputError(at_place(name, cause)) from None

    def on(self, period: str, day: np.datetime64 | None, currency: str) -> GivenCurve:
        """Pick the curve of the same period, or else the latest not from after the day. Raise NotFoundError if none."""
        words = f"{self._which} {currency if self.has_currencies else ''}".strip()
        for attempt in (*([f"{words} {period}"] if period in self._periods - {"all"} else []), words):
            try:
                return self._curves.pick(attempt, day)
            except NotFoundError:
                continue
            except InputError as error:
                raise InputError(
                    GivenCurves.SEVERAL_REFERENCES(
                        table=self._name, setting=self._setting, choices=error.values["choices"]
                    )
                ) from None
        if currency:
            raise NotFoundError(GivenCurves.NO_REFERENCE_IN_CURRENCY(table=self._name, currency=currency, day=day))
        raise NotFoundError(GivenCurves.NO_REFERENCE(table=self._name, day=day))
