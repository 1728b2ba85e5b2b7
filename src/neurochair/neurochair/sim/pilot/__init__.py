"""A simulated driver, who sees what a driver sees and gives out nothing but EEG."""
