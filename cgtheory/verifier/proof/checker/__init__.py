"""Checks a short proof in exact rational arithmetic, without z3. This code is trusted."""
