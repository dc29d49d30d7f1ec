"""What pages/theory.py is made of."""
