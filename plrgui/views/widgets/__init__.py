"""Small widgets that tabs, panels and dialogs share. Each is made with its tooltip."""
