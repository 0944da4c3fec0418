"""Compiled twins of the core's inner loops. The numpy functions are their test oracles."""
