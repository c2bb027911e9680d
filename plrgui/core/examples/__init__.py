"""The built-in integrands, and the comparison of several kinds of points on one integral."""
