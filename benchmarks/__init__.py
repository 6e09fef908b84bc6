"""Measurements of plan quality, speed and memory. docs/benchmark.md has the current figures."""
