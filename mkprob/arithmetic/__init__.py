"""Numbers that are exact or certified, and sums over rank profiles. No coding theory here."""
