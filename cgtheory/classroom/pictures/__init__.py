"""What the pictures of a run show, as arrays of floats. Figures and pages both draw from these."""
