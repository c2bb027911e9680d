"""The settings of the Integrate tab, the chosen function, and what was measured on it."""
