"""Proofs that there is no Hopf point, and that each positive steady state is stable."""
