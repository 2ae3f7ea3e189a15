"""What a choice of options achieves, and which rows it breaks: see ``_checker``."""
