"""Travel on real streets, from OSRM: in this process from an extract, or from a server."""
