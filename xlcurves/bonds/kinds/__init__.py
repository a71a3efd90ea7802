"""A module for each kind of bond, which alone knows that kind.

`fixed` and `sinking` make schedules. The others each declare a `Kind`, and are listed in `registry`.
"""
