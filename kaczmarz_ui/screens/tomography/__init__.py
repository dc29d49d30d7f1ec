"""What pages/tomography.py is made of."""
