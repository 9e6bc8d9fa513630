"""Parse a line or cell, call one function, show the result."""
