"""The price vector: every outstanding bond, priced as a holding of it would be."""
