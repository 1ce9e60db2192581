"""Which option would give a verdict where there is none."""
