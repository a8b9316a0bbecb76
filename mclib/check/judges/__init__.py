"""Judges and rules that only one exercise or sheet needs. The sheets declare which they use."""
