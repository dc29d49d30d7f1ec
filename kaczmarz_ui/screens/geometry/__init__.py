"""What pages/geometry.py is made of."""
