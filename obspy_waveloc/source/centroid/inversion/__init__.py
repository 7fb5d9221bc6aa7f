"""The centroid and moment tensor, from long-period waveforms. `method` reads top to bottom."""
