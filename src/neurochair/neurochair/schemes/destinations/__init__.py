"""Destination selection (Rebsamen et al. 2010): the driver names a place, and the chair drives there."""
