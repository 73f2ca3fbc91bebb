"""Materials, mean stress, the estimators of a notched curve, and lives."""
