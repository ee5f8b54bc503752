"""run/gallery: cases with a known truth."""
