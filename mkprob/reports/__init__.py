"""Sweeps, input files and tables. No mathematics here."""
