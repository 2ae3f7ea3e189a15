"""The searches for NP-hard questions: they learn rows and solve covering problems."""
