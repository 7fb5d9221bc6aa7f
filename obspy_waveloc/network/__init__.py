"""Where things are: frames, search volumes, receivers and their stations."""
