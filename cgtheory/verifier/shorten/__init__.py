"""Looks for proofs that a person can read. It is not trusted: the checker has the last word."""
