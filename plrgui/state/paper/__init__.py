"""The settings of the Paper tab, and the paper's tables as they are computed."""
