"""Proofs about whole runs, from premises about one step. docs/convergence.md has the arguments."""
