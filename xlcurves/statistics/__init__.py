"""Moments, principal components and market activity. None of it knows of cells or files."""
