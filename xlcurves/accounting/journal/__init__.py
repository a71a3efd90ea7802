"""The double entries of a period, and the tables that follow from them."""
