"""Messages about a table of holdings."""

from xlcurves.messages.message import Catalogue


class HoldingNotes(Catalogue):
    FACES_OF_TWO_SIGNS = "but face has the other sign"
    FACE_IN_MULTIPLES = "{header} was taken as it stands, so values are in the same thousands or millions."
    REPEATED_HOLDINGS = (
        "{count:,} row repeated the bond and face of an earlier one, and counted too: {places}.",
        "{count:,} rows repeated the bond and face of an earlier one, and counted too: {places}.",
    )
    HOLDINGS_LIST_FUTURE_ONLY = (
        "The events of {count:,} holding list future payments only. Its interest accrues from one regular period "
        "before the first listed coupon.",
        "The events of {count:,} holdings list future payments only. Their interest accrues from one regular period"
        " before the first listed coupon.",
    )
    RECOVERY_BELOW_ZERO = "but a recovery can't be negative"
