"""The widgets. They signal intent to the state and redraw from it."""
