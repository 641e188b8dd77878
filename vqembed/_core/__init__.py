"""The compiled encoders and decoders. They use integers only and release the GIL."""
