"""The number that a user holds: a formula with its arguments, computed when it is asked for."""
