"""The record of one model, and its columns."""
