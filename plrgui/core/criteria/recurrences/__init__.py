"""How a criterion builds up under each weight family, one coordinate at a time."""
