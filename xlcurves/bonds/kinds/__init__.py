"""A module for each kind of bond. Each turns what describes its bonds into `Schedules` of dated payments.

Accrued interest, yields, fits and values all work from those, so a new kind of bond is a new module here.
"""
