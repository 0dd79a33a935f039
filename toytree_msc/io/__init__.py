"""Tree files, map files and other libraries' trees, in and out. Knows nothing of orders or drawing."""
