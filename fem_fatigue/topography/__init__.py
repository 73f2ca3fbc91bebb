"""Fracture surfaces: height maps, their parameters, and the life read from them."""
