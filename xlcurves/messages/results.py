"""What is said of any job and its result."""

from xlcurves.messages.message import Catalogue


class Results(Catalogue):
    JOB_DONE = "Done."
    UNKNOWN_OUTPUT = "There is no output '{output}'. Choose from {names}.{hint}"
    TABLE_MISSING = "The {name} table is missing."
    SAVE_AS_XLSX = "A result is saved as a workbook, so {path} must end in .xlsx."
    NOT_FROM_PYTHON = "Only a result that a Python function of xlcurves gave can save itself."
    OUTPUT_SIZE = "{count:,} row", "{count:,} rows"


class JobCommands(Catalogue):
    ONLY_THE_LAST_FILE = (
        "Warning: {flag} was given more than once, and only {path} is read. For several files, give their folder."
    )
    TOO_MANY_FILES_GIVEN = "{count} files were given. For many daily files, give their folder, or a pattern in quotes."
