"""The Python API, which the commands `train`, `decode` and `drive` call too. See docs/api.md."""
