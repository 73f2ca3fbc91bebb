"""The fillet with the least Kt in a given space."""
