"""The tables that come in: their columns, their headers, and where they lie on a sheet."""
