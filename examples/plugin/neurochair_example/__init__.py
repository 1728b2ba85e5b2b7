"""A lab's own package of plug-ins for neurochair. Its pyproject.toml lists them."""
