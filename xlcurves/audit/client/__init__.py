"""The client's figures, each checked against ours, and the misstatements that result (ISA 450 and 540)."""
