"""Simulated scenes for the demo, the tests and the measurements. Needs the `simulation` extra."""
