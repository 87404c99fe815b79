"""The problem, its results and their checker. Imports nothing else of crewroute."""
