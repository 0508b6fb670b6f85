"""Designs in, metrics out."""
