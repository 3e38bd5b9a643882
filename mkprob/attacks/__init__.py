"""Every attack, exact or estimated. docs/attacks.md derives each."""
