# What pip installs: the Python package, with the library inside it.

# A wheel holds no symbolic links, so the library has only one name.
set_property(TARGET groundwire PROPERTY VERSION)
set_target_properties(groundwire PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)
install(TARGETS groundwire LIBRARY DESTINATION groundwire NAMELINK_SKIP)
install_python_package(groundwire "$ORIGIN")
