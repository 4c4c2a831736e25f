# Where the files of the suite's image are kept. Each folder is named after its list of packages.
DEBIAN_FILES=$(cached programs-debian "$ROOT/tests/programs/debian.txt")
PYTHON_FILES=$(cached programs-python "$ROOT/tests/programs/requirements.txt")
export DEBIAN_FILES PYTHON_FILES
