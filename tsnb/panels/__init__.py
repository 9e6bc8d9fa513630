"""ipywidgets controls over plain state objects."""
