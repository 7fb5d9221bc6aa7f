"""Where records come from: Streams, files, folders, SDS archives and clients."""
