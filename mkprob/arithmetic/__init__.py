"""Running a formula: exactly, in balls, or for its cost. It knows no coding theory."""
