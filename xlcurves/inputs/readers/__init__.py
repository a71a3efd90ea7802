"""Trades, events, terms, holdings and curves, each read through the one Table."""
