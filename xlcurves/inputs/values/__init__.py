"""What one cell means: text, numbers, dates, tenors, ratings, currencies and conventions."""
