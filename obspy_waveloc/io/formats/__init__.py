"""One module for each format, whether it holds models, stations or events."""
