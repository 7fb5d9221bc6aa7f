"""Search, shifts, steps and uncertainty, on plain arrays and for any back end."""
