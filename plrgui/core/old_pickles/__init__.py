"""What lets the pickles of earlier releases load."""
