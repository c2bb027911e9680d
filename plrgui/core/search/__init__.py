"""How to find good points. Each search is one module, listed in `catalogue`."""
