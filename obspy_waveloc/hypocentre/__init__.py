"""One event's hypocentre. `stream_to_event` reads top to bottom."""
