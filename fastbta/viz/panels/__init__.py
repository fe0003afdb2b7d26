"""What to draw, worked out once: each function here turns a result into a `Panel`."""
