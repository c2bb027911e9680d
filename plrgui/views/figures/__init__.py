"""The plots, and their export."""
