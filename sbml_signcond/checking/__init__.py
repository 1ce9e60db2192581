"""The check of results. It runs no search."""
