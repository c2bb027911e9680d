"""The settings of the Explore tab, and the data behind its pictures."""
