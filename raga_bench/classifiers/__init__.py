"""scikit-learn estimators, a module per method."""
