"""Reads results and tables, in HDF5 or CSV."""
