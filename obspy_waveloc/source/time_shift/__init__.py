"""The time-shift method on small earthquakes: hypocentre, focal mechanism and Mw."""
