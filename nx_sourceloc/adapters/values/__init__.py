"""Single values and columns, as loaders leave them, to exact integers."""
