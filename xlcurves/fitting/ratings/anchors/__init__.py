"""The published method: a curve for each rating and period, through weighted medians of its trades."""
