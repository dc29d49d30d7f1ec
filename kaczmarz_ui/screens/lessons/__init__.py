"""What pages/lessons.py is made of."""
