"""Travel matrices. A missing value is never read as zero."""
