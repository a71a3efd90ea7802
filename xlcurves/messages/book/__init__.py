"""Messages about a book: its holdings and deals, its month end and its accounts."""
