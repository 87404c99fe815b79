"""The inner loops of recombining. They know a route only as a crew and a set of stops."""
