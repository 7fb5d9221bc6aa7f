"""One event's centroid and moment tensor. `steps` reads top to bottom."""
