"""What the import and the written workbook must agree on."""

HELP_SHEET = "Help"
SETTING_HELP = "What it means"
"""The header of the explanations beside the settings."""
SERIALS = (30_000, 80_000)
"""Between these, a bare number in a column of moments is a date (1982 to 2119), not three to nine years of hours."""
