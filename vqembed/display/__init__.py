"""What a panel shows: pixel formats, dithering, inks and fewer colours."""
