"""The inner loops of `exact`: labelling, listing routes, and finding cuts."""
