"""What a table says of a plant beyond its machines and buffers. `stations.py` shows the steps."""
