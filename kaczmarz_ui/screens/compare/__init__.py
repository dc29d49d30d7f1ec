"""What pages/compare.py is made of."""
