"""The experiments of Xiao, Yin and Zheng, arXiv:2210.05128, recomputed."""
