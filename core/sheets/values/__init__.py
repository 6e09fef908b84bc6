"""Numbers, dates and durations as people and their programs write them."""
