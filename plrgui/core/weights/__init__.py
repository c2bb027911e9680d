"""The weight families, and the one spelling that they share."""
