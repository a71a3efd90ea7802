"""Curves by credit rating: the two methods, the order between ratings, and validation."""
