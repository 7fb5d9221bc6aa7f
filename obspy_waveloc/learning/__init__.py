"""The velocity model and the station terms, learned from a catalogue's own onsets."""
