"""The Rule panel at the left of the window."""
