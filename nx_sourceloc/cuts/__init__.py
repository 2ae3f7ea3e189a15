"""Private. Networks of integer arrays, their cuts, and what both wings share."""
