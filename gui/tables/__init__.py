"""Editors for the plant's tables, all driven by the schema."""
