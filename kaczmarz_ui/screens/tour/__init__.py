"""What pages/tour.py is made of."""
