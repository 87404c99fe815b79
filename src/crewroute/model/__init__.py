"""The problem and its results, in plain Python and NumPy. Imports nothing else of crewroute."""
