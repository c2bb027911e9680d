"""`integrate`, which finds an integral to a tolerance, and what only it needs."""
