"""What given sources achieve."""
