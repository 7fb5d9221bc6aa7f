"""One event, from a Stream to an Event. `steps` reads top to bottom."""
