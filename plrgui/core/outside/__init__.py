"""Studies whose runs another program makes: writing the runs, and estimating from the results."""
