"""The one spelling of weights that the window, the command line and files share."""
