"""The simulated scenes that the defaults are chosen and measured on."""
