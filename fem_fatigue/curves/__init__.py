"""S-N curves, distributions, fits and scores. They know nothing of notches."""
