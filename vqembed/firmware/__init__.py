"""From Python to a board: `export` writes C, and `verify` builds it, runs it and compares the pixels.

schemes/    what each scheme adds to an export; its docstring is the contract
ctext       C definitions, names and comments
sources     the files of firmware_ref/
options     `ExportOptions`
needs       what the decoder must hold for a file
flash       what that takes in a program
generate    the text of the generated files
fonts       the C text of fonts, and their decoder
lvgl        the port's files and descriptors; lvgl_raw has pictures that stay uncompressed
fonts       fonts as C
bundle      all that an export holds, and what it costs
exporting   `export`: which files an export has
folder      writing them without loss
boards      building and running any C program on a target
verifying   `verify`, and in font_verifying `verify_font`
"""

from .bundle import Cost
from .exporting import Export, ExportedPicture, export
from .font_verifying import FontVerification, verify_font
from .verifying import Verification, verify

__all__ = [
    "Cost",
    "Export",
    "ExportedPicture",
    "FontVerification",
    "Verification",
    "export",
    "verify",
    "verify_font",
]
