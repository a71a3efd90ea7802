"""The jobs that fit and validate rating curves."""
