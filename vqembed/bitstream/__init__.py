"""Our own files: headers, segments, Huffman codes and codebooks. Nothing here knows an encoder."""
