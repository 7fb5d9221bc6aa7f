"""Local magnitudes. `local` is public, and `sizing` and `measuring` read top to bottom."""
