"""Many events: locating them, their results as a catalogue, and its figures."""
