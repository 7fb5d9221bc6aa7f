"""Velocity models and their readers."""
