"""What a table's own figures suggest of how it was meant, once its trades have been priced."""
