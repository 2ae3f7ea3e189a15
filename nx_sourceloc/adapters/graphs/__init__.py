"""The nodes, edges and attributes of either library, in one shape."""
