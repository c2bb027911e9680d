"""What the window knows, and the jobs that compute it. Qt's signals, but no widgets."""
