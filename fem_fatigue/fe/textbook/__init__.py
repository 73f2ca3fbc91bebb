"""A second opinion on Kt: any 2-D model again, by scikit-fem as a textbook would.

It shares only Gmsh and the specimen's definition with the rest of `fe`. Keep it so.
"""
