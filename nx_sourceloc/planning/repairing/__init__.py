"""From a choice to a plan: it buys what is missing, and drops what is spare."""
