"""Methods that prove lower bounds."""
