"""A user's function: how it is called, on which workers, and how its failures are reported."""
