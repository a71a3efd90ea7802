"""Durations, key rates, shocks and the gap: the repricer, called in other markets."""
