"""Opening, saving and exporting, the autosave, and the preferences."""
