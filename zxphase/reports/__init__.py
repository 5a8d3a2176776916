"""What is told to people: tables, and how a result was made."""
