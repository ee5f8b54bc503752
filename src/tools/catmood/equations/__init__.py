"""Turns equations, as text or SymPy expressions, into a header and a plugin."""
