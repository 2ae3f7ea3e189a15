"""One search for the NP-hard questions: it learns rows and solves covering problems."""
