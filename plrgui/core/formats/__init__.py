"""Rules, nets, points and tables as files."""
