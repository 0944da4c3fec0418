"""Scores against ground truth, and the measurements that the docs quote."""
