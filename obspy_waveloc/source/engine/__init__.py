"""Elastic waveform fitting at any period: windows, time shifts, tensors and Gauss-Newton steps."""
