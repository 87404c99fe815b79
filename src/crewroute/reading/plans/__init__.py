"""Plans and bounds, in and out."""
