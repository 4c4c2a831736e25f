# What rootless Docker needs besides docker.io.
install_more_debian_packages rootlesskit uidmap
