"""Point the ROS wheels' CMake files at this Python's headers, not their build machine's."""

import re
import sys
import sysconfig
from pathlib import Path

import numpy

includes = f"{sysconfig.get_path('include')};{numpy.get_include()}"
for export in Path(sys.prefix).glob("share/*/cmake/*generator_pyExport.cmake"):
    pattern = r'(?<=INTERFACE_INCLUDE_DIRECTORIES ")[^"]*'
    export.write_text(re.sub(pattern, lambda _: includes, export.read_text()))
