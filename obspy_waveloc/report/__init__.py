"""The page in which a catalogue is reviewed."""
