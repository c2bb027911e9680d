"""The form in the Rule panel, the searches that it starts, and the table of their results."""
