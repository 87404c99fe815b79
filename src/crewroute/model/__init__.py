"""The problem, its rules and its results."""
