"""What to show of points."""
