"""What pages/matrices.py is made of."""
