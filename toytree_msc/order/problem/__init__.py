"""What is to be minimised, the one counter of crossings, and the forms that an answer takes."""
