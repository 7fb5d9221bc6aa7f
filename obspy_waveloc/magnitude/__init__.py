"""Local magnitudes, and their figure."""
