"""`fit`, which tunes points to one function, and what only it needs."""
