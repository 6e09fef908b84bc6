"""The parts of the desk. Each follows the document."""
