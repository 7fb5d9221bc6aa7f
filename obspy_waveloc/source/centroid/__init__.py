"""One event's centroid and moment tensor. `stream_to_tensor` reads top to bottom."""
