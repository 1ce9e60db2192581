"""Witnesses of a switch and of a Hopf point within the ranges that the user gives."""
