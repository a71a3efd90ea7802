"""A sheet function that shows how a range is read."""

from typing import Annotated

from xlcurves.errors import speaking_throughout
from xlcurves.inputs.loading.settings import ReadingSettings, reading_settings
from xlcurves.inputs.loading.sources import as_sheet
from xlcurves.inputs.values.raw import text_of
from xlcurves.jobs.inspection import inspect_sheet
from xlcurves.jobs.result import table_cells
from xlcurves.names.words import fold
from xlcurves.settings import Settings, language_given
from xlcurves.udfs.arguments import sheet_of
from xlcurves.udfs.fits import SettingsRange, settings_of
from xlcurves.udfs.registry import Answer, Cells, table_function
from xlcurves.udfs.spill import single


@table_function
def CURVE_INSPECT(
    table: Annotated[Cells, "Trades, holdings, events, bonds or a published curve, with any titles above it."],
    settings: SettingsRange = None,
    kind: Annotated[Cells, "trades, holdings, events, bonds or curve. By default, whichever it looks like."] = None,
) -> Answer:
    """Shows what is found in a range: its header row, columns, units and first rows, and the settings that it needs."""
    sheet = sheet_of(table, "Table") or as_sheet([], "Table")
    written = settings_of(settings)
    with speaking_throughout(language_given(written)):
        reading = Settings.check([ReadingSettings], reading_settings(written))[ReadingSettings]
        return table_cells(inspect_sheet(sheet, reading, fold(text_of(single(kind, "kind")))))
