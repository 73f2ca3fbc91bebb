"""S-N curves and life distributions fitted to tests, with confidence intervals."""
