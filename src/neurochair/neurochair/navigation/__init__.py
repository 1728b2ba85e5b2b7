"""Perception for the guard and the schemes: scan fusion, free space and the footprint. No EEG."""
