"""Messages about what was found in a file."""

from xlcurves.messages.message import Catalogue


class Inspections(Catalogue):
    OTHER_SHEETS = "Sheets not shown, which the setting sheet picks: {others}."
    TOPIC_SHEET = "Sheet"
    TOPIC_COLUMN = "Column"
    TOPIC_AS_READ = "As read"
    TOPIC_MISSING = "Missing"
    TOPIC_WARNING = "Warning"
    TOPIC_NOTE = "Note"
    TOPIC_SETTING = "Setting to paste"
    NO_SUCH_TABLE = "table is '{table}', but must be {tables}."
    READ_AS_TABLE = "read as the {table} table"
    HEADER_ROW = "header row"
    RATING_OPTIONAL = "needed only for rating curves; a bonds table may give it"
    COLUMN_NOT_READ = "not read"
    COUNT_OF_ROWS = "{count:,} row", "{count:,} rows"
    ROWS_OF_DATA = "rows of data"
    UNIT_PER_FACE = "per {face} of face"
    UNIT_OF_RATE = "with 5% written as {written}"
    COLUMN_CANDIDATES = "it may be {suited}"
    TENORS_RUN_ACROSS = "runs across"
    TENORS_RUN_DOWN = "runs down"
    CURVES_FOUND = "curves"
    ZERO_RATES_READ = "continuous zero rates: {rates}"
