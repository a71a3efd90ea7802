"""Every output column, declared once with its name, unit, label and meaning, in a module for each area."""
