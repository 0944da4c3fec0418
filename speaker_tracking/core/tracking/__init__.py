"""Which sources are there, and where? Section 4 of the paper, and a life cycle."""
