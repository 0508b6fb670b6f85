"""The event loop for plants: `engines/rules` compiled, file by file. `loop.py` is the place to start."""
