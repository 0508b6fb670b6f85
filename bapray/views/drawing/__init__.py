"""A line as an SVG picture: a box for each station, with its buffers in front."""
