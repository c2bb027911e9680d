"""Helpers with no mathematics of ours."""
