"""From files and ranges to a typed Table, and the settings that say how."""
