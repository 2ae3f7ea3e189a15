"""Private. Networks of integer arrays, and three oracles for their cuts."""
