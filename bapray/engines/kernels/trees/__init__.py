"""The recursion for lines and assembly trees, with a design in each lane. `walk.py` is the place to start."""
