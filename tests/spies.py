"""Watching the calls of a function."""


def record(monkeypatch, owner, name):
    """Return the list to which a function adds its arguments and results."""
    calls, function = [], getattr(owner, name)

    def noted(*args, **kwargs):
        calls.append((args, result := function(*args, **kwargs)))
        return result

    monkeypatch.setattr(owner, name, noted)
    return calls
