"""Running many tasks: executors, scheduling and saved results."""
