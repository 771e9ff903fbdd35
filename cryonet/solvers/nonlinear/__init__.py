"""Newton's method and its initial guesses."""
