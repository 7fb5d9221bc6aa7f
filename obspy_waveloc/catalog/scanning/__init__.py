"""From continuous records to a catalogue: `archives` gives records, `blocks` finds their events."""
