# Podman, its init, and what it needs to run rootless.
install_more_debian_packages podman catatonit uidmap
