"""Readers of what a bond is: its terms, its events and its kind."""
