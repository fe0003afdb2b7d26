"""Many networks at once: folders, archives, stacks and time windows."""
