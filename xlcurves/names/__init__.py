"""The names of currencies, ratings, bonds and periods, and what two spellings of one have in common."""
