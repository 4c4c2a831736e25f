# What this suite alone needs.
install_python_packages toolchains tests/toolchains/requirements.txt
chmod +x "$(venv toolchains tests/toolchains/requirements.txt)"/lib/python*/site-packages/wasmtime_cli/wasmtime
