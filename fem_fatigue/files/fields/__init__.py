"""Stress fields that other solvers wrote."""
