"""Other people's files, read as their own viewers show them, and fitted to a screen."""
