"""What pages/paper.py is made of."""
