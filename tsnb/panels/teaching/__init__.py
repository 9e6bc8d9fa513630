"""The teaching labs. Each is a plain state, a picture of it, and a panel of controls over the two."""
