"""Simulated annealing: improve an order by small random changes, which are called moves.

A move that adds no crossings is always kept. One that adds some is kept by chance, so that the search can leave an
order that no single move improves. That chance shrinks as the search goes on, which is called cooling.

Read the modules in this order:

- `annealer` plans the search, and is all that the strategies use.
- `moves` lists the moves that can be made.
- `arrays` lays the problem out in arrays, so that the crossings are quickly recounted after a move.
- `kernel` is the compiled loop that tries the moves.
"""
