"""What is installed, visible and reachable, and what will keep a chair from moving. It only looks."""
