"""The verdict over all constants: one table of tests, their evidence and their searches."""
