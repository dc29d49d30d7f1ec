"""What pages/explore.py is made of."""
