"""From the searched form to gates in a basis."""
