"""Pictures of results and tables. docs/plots.md is the manual."""
