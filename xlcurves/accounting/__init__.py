"""Lots through a period: the effective rate, the accounts and the bridge; and the totals that are disclosed."""
