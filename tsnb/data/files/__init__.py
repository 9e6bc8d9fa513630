"""From the bytes of a file to one table of text cells with named columns."""
