"""Waveform and station files in, Events out."""
