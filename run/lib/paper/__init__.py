"""The experiments of Macca and Boscarino's paper, each with the settings given there."""
