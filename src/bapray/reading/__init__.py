"""Readers of the files that users write: job files and station tables."""
