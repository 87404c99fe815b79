"""From a user's files to instances and plans."""
