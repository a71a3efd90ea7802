"""One way to write pages, tables and charts, for saved values and live formulas alike."""
