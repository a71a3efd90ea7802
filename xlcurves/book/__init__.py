"""The book: lots of bonds, and what each of them holds on any day."""
