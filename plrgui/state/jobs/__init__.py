"""Work on other threads, and the values that are derived by it."""
