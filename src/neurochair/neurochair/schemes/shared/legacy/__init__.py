"""The parts of the first release that only its callers use. `old_names` serves them under their paths."""
