"""Tetrahedra: their repair, their solver, the stress on their surface, and where to refine."""
