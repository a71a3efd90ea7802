"""A government curve that moves from day to day, from a few trades a week."""
