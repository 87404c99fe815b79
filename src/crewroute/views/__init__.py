"""What people look at of one result: pictures, maps, route sheets and comparisons."""
