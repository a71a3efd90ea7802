"""Messages about files, and the sheets in them."""

from xlcurves.messages.message import Catalogue


class Opening(Catalogue):
    PATH_UNUSABLE = "{path} can't be opened: {error}."
    TOO_MANY_FILES = "{source} names {number:,} files, and the limit is {most_files:,}."
    EMPTY_FOLDER = "The folder {path} holds no {suffixes} file."
    NO_FILE_MATCHES = "No file matches {path}."
    NO_SUCH_FILE = "There is no file called {path}.{hint}"
    FILE_UNREADABLE = "{path} can't be read: {strerror}. Close it if it is open elsewhere."
    FILE_IS_XML = "{path} is XML, not a workbook. Open it and save it as .xlsx."
    NO_SHEET_FOR_TABLE = "{file} has no sheet called {title}. It has {titles}. Name one in the setting sheet."
    SHEET_CHOSEN_BY_HEADERS = "In {file}, the {table} were taken from {chosen}, for its headers."
    DAMAGED_TEXT = "{name} is damaged: it starts as {encoding} text and doesn't go on so."
    NOT_A_TABLE = "{name} is neither a workbook nor a text table. Save it as .xlsx or CSV."
    STRAY_BYTES = (
        "{name} is UTF-8 but for {count:,} byte, which was read in the code page cp1252. If names look wrong, save "
        "it as CSV UTF-8.",
        "{name} is UTF-8 but for {count:,} bytes, which were read in the code page cp1252. If names look wrong, "
        "save it as CSV UTF-8.",
    )
    CODE_PAGE_GUESSED = (
        "{name} is not UTF-8, and was read in the code page {page}. If names look wrong, save it as CSV UTF-8."
    )
    TOO_MANY_ROWS = "{name} has more than {most_rows:,} rows, which is the limit. Split it by period."
    TOO_MANY_CELLS = (
        "{name} spans {rows:,} rows by {columns:,} columns, and the limit is {most_cells:,} cells. Delete any stray"
        " cells far from the table."
    )
    TOO_MANY_BYTES = "{name} holds {size:,.0f} MB of data, and the limit is {limit:,.0f} MB."
    QUOTATION_NOT_CLOSED = '{name} row {number}: a quotation mark (") is not closed, and hides the rows below.'
    NOT_A_ROW = '{name} row {number} is not a row of a table: a quotation mark (") may not be closed.'
    DAMAGED_WORKBOOK = "{name} can't be read as a workbook ({cause}). Open it and save it again as .xlsx."
    PASSWORD_PROTECTED = "{name} is protected by a password. Save a copy without one."
    ZIP_WITHOUT_WORKBOOK = "{name} is a zip archive that holds no workbook. Unpack it, and name the files inside."
    NO_SUCH_SHEET = "The setting sheet is '{title}', but the input has only {seen}.{hint}"
    SHEETS_NOT_READ = (
        "In {file}, {read} was read, and not {alike}, with the same columns. To read another, name it in the "
        "setting sheet."
    )
