"""What only lot sizes by period need."""
