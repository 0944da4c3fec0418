"""Running the voice detector on one signal."""
