"""Result workbooks as audit packs, and what `verify` finds in one."""

from xlcurves.messages.message import Catalogue


class Summary(Catalogue):
    MADE_FROM = "From {sources}, by xlcurves {version}."
    CHECK_THE_INPUT = "Check the input. {warning}"
    WHAT_WAS_ASSUMED = "What was assumed in reading"
    MORE_NOTES = "The Notes sheet has {count} more.", "The Notes sheet has {count} more."
    THE_OTHER_SHEETS = "The other sheets"
    SETTINGS_SHEET_HOLDS = "Every setting of this run, and whether it was given or is the default."
    PACK_SHEET_HOLDS = "The fingerprint to note down; and with the Input sheets, all that xlcurves verify needs."
    SIGN_OFF = "Sign-off"
    SIGN_OFF_IS_YOURS = "These cells, and any sheet that you add, are yours. To change any other cell breaks the seal."
    CONCLUSION = "Conclusion"
    PREPARED_BY = "Prepared by, and date"
    REVIEWED_BY = "Reviewed by, and date"


class PackSheet(Catalogue):
    FORMAT_FACT = "The layout of this pack."
    FINGERPRINT_FACT = "Of all its inputs and results. Note it down: xlcurves verify --fingerprint checks it."
    VERSION_FACT = "Of xlcurves."
    BUILD_FACT = "Tells its code from any other."
    ARITHMETIC_FACT = "Tells how this computer rounds."
    CORRECTIONS_FACT = "How many corrections of earlier results that code had."
    ESTIMATOR_FACT = "Which edition of the estimates from trades that code had."
    COMMAND_FACT = "The job that was run."
    SIGN_OFF_FACT = "The cells of the Summary that are left for you."
    INPUT_FACT = "Its cells are on the sheet {sheet}."
    REMARK_FACT = "Noted when it was opened."
    SHEET_FACT = "The SHA-256 of that sheet's values and formulas."


class NoPack(Catalogue):
    PACK_UNREADABLE = "{path} can't be read: {reason}."
    NOT_AN_XLSX_FILE = "{name} is not an .xlsx workbook, so it is no audit pack."
    NO_PACK_SHEET = "{name} is no audit pack: it has no sheet called {sheet}."
    UNKNOWN_PACK_FORMAT = "{name} is in format '{format}', which this xlcurves can't read. Upgrade it."
    BAD_FINGERPRINT = "The fingerprint '{given}' must be its 64 digits and letters, or at least the first {least}."


class Change(Catalogue):
    SHEET_MISSING = "The sheet {sheet} is missing."
    SHEET_RENAMED = "The sheet {sheet} has been renamed {name}."
    SHEET_CHANGED = "The sheet {sheet} has changed."
    CELL_CHANGED = "{place} has changed."
    CELLS_CHANGED = "{sheet} has changed in {rows}, in {columns}."
    ROWS_CHANGED = "{sheet} has changed in {rows}."
    ROWS_REMOVED = "{sheet} has lost {count:,} row at row {row}.", "{sheet} has lost {count:,} rows at row {row}."
    ROWS_ADDED = "{sheet} has gained {count:,} row at row {row}.", "{sheet} has gained {count:,} rows at row {row}."
    ONE_ROW = "row {row}"
    SOME_ROWS = "rows {first} to {last}"
    SOME_COLUMNS = "column {names}", "columns {names}"
    CELL_ADDED = "{place} has been filled in."
    OTHER_FINGERPRINT = "Its fingerprint is {found}, not the {given} that you gave."
    INPUTS_CHANGED = "The inputs or settings have changed: they don't give the SHA-256 on the {sheet} sheet."
    DEFAULT_CHANGED = "{place} is {saved}, but that was not the default of {name}."
    FORMULA_CHANGED = "{place} is {saved}, but was made as {made}."
    FORMULA_ADDED = "{place} is the formula {saved}, but was made as a value."


class Difference(Catalogue):
    CELL_DIFFERS = "{place} is {saved}, but comes out as {fresh}."
    ROWS_DIFFER = (
        "{place} has {count:,} row, but comes out with {fresh:,}.",
        "{place} has {count:,} rows, but comes out with {fresh:,}.",
    )
    COLUMN_MISSING = "{sheet} lacks its column {name}."
    UNKNOWN_COLUMN = "{place} heads a column, {name}, that the job doesn't give."
    PAGE_LACKS_TABLE = "{sheet} lacks its table of results."
    UNFOUNDED_FIGURE = "{place} has {figure}, which no result gives."
    UNFOUNDED_COUNTS = "The Summary counts {saved:,} rows that were left out, but there are {fresh:,}."
    SENTENCE_MISSING = "The Summary should say '{words}', and doesn't."
    RUN_FAILED = "The run can't be done again: {reason}"
    UNKNOWN_COMMAND = "The pack was made by the command '{command}', which this xlcurves doesn't have."


class Verifying(Catalogue):
    ALL_AGREES = "All agrees in {name}."
    AGREES_WITH_ADDITIONS = "What xlcurves made in {name} agrees. But someone has added to it: see below."
    DOES_NOT_AGREE = "{name} does not agree."
    IS_IT_AS_MADE = "1. Is this file as it was made? {answer}"
    DO_RESULTS_FOLLOW = "2. Do the results follow from the inputs? {answer}"
    ANSWER_YES = "Yes."
    ANSWER_NO = "No."
    ANSWER_AS_FAR_AS_KNOWN = "Yes, as far as a pack of format 1 can show."
    MORE_FINDINGS = "And {count:,} more.", "And {count:,} more."
    CORRECTED_SINCE = "A later release corrected a wrong result, which may be the cause: {correction}"
    RESTATED_SINCE = (
        "Some figures on {sheets} are as they were signed, but would now be others, and were not compared. A later "
        "release corrected them: {correction}."
    )
    NOT_READ_BY_ITS_RELEASE = (
        "Version {version} didn't read the column {names}, so nor does this check. A new run would.",
        "Version {version} didn't read the columns {names}, so nor does this check. A new run would.",
    )
    ADDED_AND_UNCHECKED = "Added or hidden since, which is no failure, and which nothing here vouches for:"
    SHEET_ADDED = "The sheet {sheet}."
    SHEET_ADDED_IN_FRONT = "The sheet {sheet}, which stands in front of the Summary. It is not ours."
    SIGNED_OFF = "The sign-off cell {place}: {text}"
    SHEET_HIDDEN = "The sheet {sheet} is hidden."
    CELLS_HIDDEN = "{sheet} has hidden or filtered rows or columns."
    PACK_FINGERPRINT = "Its fingerprint is {fingerprint}"
    FINGERPRINT_MATCHES = "Its fingerprint is the one that you gave: {fingerprint}"
    INPUTS_SHA256 = "The SHA-256 of its inputs is {fingerprint}. In format 1 it doesn't cover the results."
    COMPARED = "Compared: {what}."
    NOT_COMPARED = "Not compared: {what}."


class Estimate(Catalogue):
    YES_FROM_ITS_ESTIMATES = "Yes, given the curves and spreads that it stores."
    ESTIMATE_NOT_REDONE = (
        "The estimate from the trades was not redone: xlcurves has improved its estimator since version {version}."
    )
    CURVES_LIE = "Today's curves lie a median {median:.1f} bp from the pack's, and at most {most:.1f} ({name})."
    PRICES_LIE = "Today's prices lie a median {median:.3f} per 100 from the pack's, and at most {most:.3f} ({name})."
    PREDICTIONS_LIE = (
        "Today's predictions lie a median {median:.1f} bp from the pack's, and at most {most:.1f} ({name})."
    )
    LEVELS_DIFFER = (
        "Today's suggested level differs for {count} holding.",
        "Today's suggested level differs for {count} holdings.",
    )
    ESTIMATES_THEMSELVES = (
        "the estimates, their ranges and levels, and what rests on estimates that it doesn't store ({sheets})"
    )


class Scope(Catalogue):
    EVERY_SEALED_CELL = "every value and formula of its {count} sheets, with its seal"
    INPUTS_AND_FORMULAS = "its inputs and settings with their SHA-256, and its list of sheets and its formulas"
    SHEETS_AND_FORMULAS = "its list of sheets and its formulas"
    EVERY_CELL_AGAIN = "every cell with a new run, {slack}"
    TABLES_AGAIN = "its tables with a new run, {slack}"
    TABLES_AND_PAGES_AGAIN = "its tables, and the figures and dates of its front pages, with a new run, {slack}"
    TO_ROUNDING = "to nine digits, and money to half a cent"
    TO_SEARCH_SLACK = "to 0.01 bp of a rate, 0.001 of a price, and 0.001% of a row's own money"
    LOOKS = "number formats, colours, comments, pictures and the drawing of charts"
    ANOTHER_BUILDS_WORDS = (
        "with the new run: its wording, notes, warnings and {rest}, as another build ({version}) made it"
    )
    FRONT_PAGES = "front pages"
    CHART_FIGURES = "the charts' figures"
    CUT_DIGITS = "the SHA-256 of its inputs, as a spreadsheet has cut too many of them to 15 digits"
    RESULTS_NOT_RUN = "the results with a new run"
