"""The mixed-integer models, in Pyomo."""
