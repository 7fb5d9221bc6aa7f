"""Events located by the waveforms of their neighbours."""
