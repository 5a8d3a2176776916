"""What a user may choose, and what each choice spends."""
