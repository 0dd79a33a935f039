"""The prover: an exact search, which shows that no order has fewer crossings than a given one, or finds one that has.

It is a clause-learning solver. It guesses the values of the linear model's variables one by one and works out what
follows. From each dead end it learns a rule, a clause, that keeps it from all dead ends with the same cause.

Read the modules in this order:

- `prover` asks the solver for ever fewer crossings, and is all that the strategies use.
- `arrays` lays the constraints and the state of the search out in arrays, and explains the solver's words.
- `kernel` is the compiled solver.
"""
