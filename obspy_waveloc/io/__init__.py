"""Files in and out. `formats` has a module for each format."""
