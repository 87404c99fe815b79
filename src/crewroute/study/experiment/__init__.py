"""Experiments: a grid of jobs, and the statistics of their results."""
