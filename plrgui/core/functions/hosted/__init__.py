"""The separate process that runs a user's Python file, and our side of the talk with it."""
