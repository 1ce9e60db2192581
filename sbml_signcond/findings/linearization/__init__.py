"""The eigenvalues of each stored state, its unstable loop, and who can invade it."""
