"""What to be wary of in a fitted curve."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from xlcurves.arrays import BP, Floats, Objects
from xlcurves.fitting.government.diagnostics import root_mean_square
from xlcurves.fitting.government.outliers import outliers
from xlcurves.fitting.government.settings import ErrorSettings
from xlcurves.messages import Catalogue, Message, listed
from xlcurves.messages.government import Government

TOPICS: dict[Catalogue, Message] = {
    Government.BONDS_DROPPED: Government.ON_BONDS_LEFT_OUT(),
    Government.BONDS_IN_DISTRESS: Government.ON_BONDS_LEFT_OUT(),
    Government.BONDS_FAR_OFF: Government.ON_OUTLIERS(),
    Government.YIELDS_SCATTER: Government.ON_SCATTER(),
    Government.MOVES_BEYOND_BONDS: Government.ON_EXTRAPOLATION(),
    Government.RATE_POORLY_KNOWN: Government.ON_THE_BAND(),
    Government.FEWER_PARAMETERS: Government.ON_PARAMETERS(),
    Government.STOPPED_AT_BOUND: Government.ON_BOUNDS(),
    Government.SHORT_END_HELD: Government.ON_THE_SHORT_END(),
    Government.CURVE_IS_ROUGH: Government.ON_ROUGHNESS(),
    Government.ERRORS_EXCEED_ALPHA: Government.ON_NOISE(),
    Government.WEIGHTS_LOPSIDED: Government.ON_WEIGHTS(),
    Government.SEVERAL_ISSUERS: Government.ON_ISSUERS(),
    Government.INPUT_IN_DOUBT: Government.ON_THE_INPUT(),
    Government.RISK_FREE_OLD: Government.ON_AN_OLD_CURVE(),
    Government.RISK_FREE_EXTRAPOLATED: Government.ON_RISK_FREE(),
}


def about_distress(names: Sequence[str]) -> Iterator[Message]:
    if names:
        yield Government.BONDS_IN_DISTRESS(names=listed(names))


def about_errors(
    names: Objects, errors: Floats, surprise: Floats, dropped: Sequence[str], limits: ErrorSettings
) -> Iterator[Message]:
    """Warn of the bonds that were dropped, of outliers, and of a wide scatter."""
    if dropped:
        yield Government.BONDS_DROPPED(limit=limits.max_error_bp, dropped=listed(dropped))
    if (far := outliers(errors, surprise, limits.outlier_warning_bp * BP)).size:
        worst = listed((f"{names[at]} ({errors[at] / BP:+,.0f} bp)" for at in far), 3)
        yield Government.BONDS_FAR_OFF(worst=worst)
    if (rmse := root_mean_square(errors) / BP) > limits.rmse_warning_bp:
        yield Government.YIELDS_SCATTER(rmse=rmse)


def about_curve(curve: Mapping[str, Any], limits: ErrorSettings) -> Iterator[Message]:
    """Warn of a curve that moves far beyond its bonds, or whose band is wide among them."""
    tenors, zero, within = curve["tenor"], curve["zero"], np.flatnonzero(~curve["extrapolated"])
    if not within.size:
        return
    moves = np.abs(zero - zero[np.clip(np.arange(len(zero)), within[0], within[-1])]) / BP
    if moves.max() > limits.extrapolation_warning_bp:
        yield Government.MOVES_BEYOND_BONDS(first=tenors[within[0]], last=tenors[within[-1]], most=moves.max())
    reach = (curve["high"] - zero)[within] / BP
    if reach.max() > limits.band_warning_bp:
        yield Government.RATE_POORLY_KNOWN(tenor=tenors[within[reach.argmax()]], reach=reach.max())
