"""All that is known on one date, and the scenarios that move it."""
