"""The study of a function that `suggest_weights`, `fit` and `integrate` share."""
