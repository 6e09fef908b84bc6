"""What only materials that recycle need."""
