"""The only code that knows of earlier releases: what they read, how they made packs, and what they got wrong."""
