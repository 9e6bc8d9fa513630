"""What a sample says: correlogram, tests and long memory."""
