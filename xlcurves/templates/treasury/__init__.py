"""The parts of the treasury's workbook."""
