"""What we would say, having heard the end."""
