"""What the package reports, as values; and the sentences in which those are shown."""
