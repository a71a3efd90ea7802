"""People's cells and files, read into typed tables."""
