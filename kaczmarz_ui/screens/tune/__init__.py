"""What pages/tune.py is made of."""
