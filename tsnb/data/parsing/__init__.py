"""Cells of text as numbers and dates, and the choice of columns; shared by files and by objects in memory."""
