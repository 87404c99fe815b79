"""The travel of an instance whose places are on real streets."""
