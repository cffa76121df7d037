"""The verifier's results, for people and for programs."""
