"""The one source of records: Streams, files, trees of folders and clients."""
