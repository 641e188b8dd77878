"""Animations: from frames to patches of what changed, and back. animation_format.py has their file."""
