"""Elastic waves in flat layers, by integration over frequency and wavenumber."""
