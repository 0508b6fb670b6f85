"""The generation loop, and the only code that knows Ray."""
