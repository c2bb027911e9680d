"""Where a merit comes from: its parts, one for each group of coordinates."""
