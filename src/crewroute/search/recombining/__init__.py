"""New starts for a search, put together from routes that it has seen."""
