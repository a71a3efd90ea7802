"""From the evidence to each bond's price per 100: its source, its spread, its range and its level."""
