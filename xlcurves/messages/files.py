"""Writing results."""

from xlcurves.messages.message import Catalogue


class Saving(Catalogue):
    TARGET_IS_A_FOLDER = "Can't write {target}: a folder has that name."
    TARGET_IS_AN_INPUT = "Can't write {target}: it is one of the inputs. Choose another place with --out."
    TARGET_IS_OPEN = (
        "Can't write {target}: it is open in a spreadsheet. Close it and try again. "
        "If it isn't open, delete the hidden file {lock} beside it."
    )
    NOT_OUR_FILE = "Can't write {target}: it is there already, and xlcurves didn't write it. Give --out another folder."
    STRAY_CELLS = (
        "On {sheet}, the cell {places} lies far from all the others, and was not read.",
        "On {sheet}, the cells {places} lie far from all the others, and were not read.",
    )
    NOT_WRITTEN = "Can't write {target}: {cause}. What was there is unchanged."
    DISK_FULL = "the disk is full"
    LOCKED_OR_FORBIDDEN = "it is open in Excel or another program, or you may not write there"
    TOO_LONG_FOR_A_SHEET = "The {table} table has more rows than a sheet can hold. Give --out a folder, for CSV."
    WRITING_SHEET = "Writing {sheet}"


class Printing(Catalogue):
    PAGE_NUMBER = "Page {page} of {pages}"
    FIRST_ROWS_PRINTED = "The first {shown} of {rows:,} rows. To print them all, clear the print area."
    TRADES_BY_SIZE = "A larger dot has more trades."
    TENOR_AXIS = "Tenor in years"
    EXTRAPOLATED_SERIES = "{name}, extrapolated"
