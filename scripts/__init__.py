"""Helpers for running plrgui from a clone."""
