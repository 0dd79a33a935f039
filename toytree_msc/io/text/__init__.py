"""Bytes and encodings: open a file, and cut it into statements, lines and cells."""
