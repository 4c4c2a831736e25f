# What this suite alone needs.
install_python_packages wasm tests/wasm/requirements.txt
