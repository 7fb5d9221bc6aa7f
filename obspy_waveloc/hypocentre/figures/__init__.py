"""The figures of one location."""
