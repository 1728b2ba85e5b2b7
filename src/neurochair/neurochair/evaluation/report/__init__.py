"""A run as one page: `run.py` gathers it from a bag, others measure and draw, and `page.py` joins them."""
