"""Batchwright without its window. docs/library.md lists what programs may rely on."""
