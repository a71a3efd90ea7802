"""What the jobs on trades share: each trade's yield, and whether it may be used."""
