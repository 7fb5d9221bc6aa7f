"""The source from elastic waveforms: at short periods for small events, and at long ones."""
