"""The compiled loops of H1 and Hm."""
