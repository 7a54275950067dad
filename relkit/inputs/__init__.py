"""From files as users save them to checked tables."""
