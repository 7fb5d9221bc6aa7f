"""From continuous records to a catalogue. `scanning` makes tasks of `blocks`."""
