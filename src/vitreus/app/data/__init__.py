"""A study's tables, and what the user has said about them."""
