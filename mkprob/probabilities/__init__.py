"""The formulas. Each is written once, for every arithmetic; docs/formulas.md has the proofs."""
