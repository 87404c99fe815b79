"""The instance files of the literature, one module a format."""
