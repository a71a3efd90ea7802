"""One month's signed pack, as the next one's opening."""
