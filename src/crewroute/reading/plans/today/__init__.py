"""A firm's routes of today, as columns of an exported table of stops."""
