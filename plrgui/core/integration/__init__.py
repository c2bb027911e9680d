"""Users' functions, and their integrals."""
