"""Choosing parameters: failure targets, key sizes and attack costs."""
