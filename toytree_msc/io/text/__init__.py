"""Open a file whatever its compression and encoding, and cut it into statements, lines and cells.

- `source`: a file, or text that was passed in its place, and how messages refer to it.
- `stream`: the bytes of such a file, unzipped and in one encoding.
- `statements`: cut those bytes at semicolons or at line ends.
- `cells`: cut one line of a table into its cells.
"""
