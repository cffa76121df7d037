"""The prover: runs rules and claims on symbols, and decides the result with z3."""
