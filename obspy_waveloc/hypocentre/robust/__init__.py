"""The default method, for field records. `method` reads top to bottom."""
