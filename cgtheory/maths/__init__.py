"""Numbers, formulas and symbols. Nothing here knows about conjugate gradients."""
