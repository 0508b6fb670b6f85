"""What a line is: stations, distributions, routes and designs."""
