"""Crack growth: cracked bodies, growth laws and their fits."""
