"""What the chair knows of the floor around it. Nothing here knows of EEG."""
