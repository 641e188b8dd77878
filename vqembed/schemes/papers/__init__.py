"""The schemes of the five papers, which code gray pictures in blocks of 4x4. See docs/internals/papers.md."""
