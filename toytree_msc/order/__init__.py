"""Choose the order of species and leaves in which the lines of the gene trees cross least.

Nothing here knows of files or plotting. Each part uses only those before it, and is best read in this order:

- `problem` says which orders are valid, and counts their crossings.
- `engines` holds the general methods of search: simulated annealing, an exact search, and an integer program.
- `strategies` has a module for each method that users can name, such as "auto".
- `solve` takes the user's options and runs the strategy that they name.

"The paper" in these modules is Klawitter, Klesen, Niederer and Wolff, "Visualizing Multispecies Coalescent Trees",
GD 2022, arXiv:2210.06744.
"""
