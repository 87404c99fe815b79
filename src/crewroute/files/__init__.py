"""Bytes, text, numbers and tables, as any of our files holds them."""
