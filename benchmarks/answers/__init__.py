"""Answers to the sheets, model-labelled, and written without sight of the checks."""
