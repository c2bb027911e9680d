"""What a few evaluations tell of a function: importance, smoothness, weights, a polynomial."""
