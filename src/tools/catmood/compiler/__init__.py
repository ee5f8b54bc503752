"""Builds a model's header into a plugin. docs/models.md is its manual."""
