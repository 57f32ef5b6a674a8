"""`diet`: composition and overlap, from stomach contents."""
