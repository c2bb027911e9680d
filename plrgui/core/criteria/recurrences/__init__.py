"""How each weight family builds up the criterion, one coordinate at a time."""
