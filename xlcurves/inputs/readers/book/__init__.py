"""The tables of a book: its holdings and deals, what is dated about them, and what its accounts need."""
