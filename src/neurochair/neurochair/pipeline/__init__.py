"""The configuration of a whole run, and which models serve its scheme."""
