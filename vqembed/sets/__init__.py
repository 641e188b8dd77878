"""A product's pictures as one set, from files to C. The commands and the Python API share these steps.

inputs       files, and which of those in a folder count
animations   which of them are animations, or the frames of one
encoding     the checked arguments of `encode`
picture_set  the pictures of a set, each with its name and options
manifest     a set as a TOML file
runner       where the work is done, and where its notices go
encoded_set  encoding a set, with the choices that concern all of it
budget       bytes shared among the pictures, and decoders that are not worth their flash
fidelity     how true a file is
advice       options that would suit a picture better
font_set     the fonts of a set
manifest_export  from a set to C, and `export_manifest`
migration/   `migrate`
"""
