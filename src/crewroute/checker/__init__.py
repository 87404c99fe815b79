"""The independent checker: it drives a plan, and says why a stop is left out."""
