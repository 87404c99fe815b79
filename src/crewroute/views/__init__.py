"""What people look at: figures, route sheets and the report."""
