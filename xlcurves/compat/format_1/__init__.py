"""Packs of format 1 have no seal. What is known of how they were made stands in for one, and never changes."""
