"""Pictures of catmood's results and tables. docs/plots.md shows the use from a script."""
