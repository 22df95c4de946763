"""Result files, MLflow, tables and plots."""
