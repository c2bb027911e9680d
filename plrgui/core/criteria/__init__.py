"""How good points are."""
