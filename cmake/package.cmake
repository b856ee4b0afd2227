# What `cmake --install` puts in place, and the Debian package that CPack makes of it.

include(GNUInstallDirs)

install(TARGETS shale)
install(FILES README.md DESTINATION ${CMAKE_INSTALL_DOCDIR})
install(DIRECTORY docs DESTINATION ${CMAKE_INSTALL_DOCDIR})
# QuickJS is linked statically, and its licence asks that its notice go with it.
if(QUICKJS_LIBRARY)
  install(FILES /usr/share/doc/libquickjs/copyright DESTINATION ${CMAKE_INSTALL_DOCDIR}
          RENAME copyright.quickjs OPTIONAL)
endif()

# These files depend on the prefix, which `cmake --install --prefix` may still change.
configure_file(packaging/install.cmake.in packaging/install.cmake @ONLY)
install(SCRIPT ${PROJECT_BINARY_DIR}/packaging/install.cmake)

set(CPACK_GENERATOR DEB)
set(CPACK_STRIP_FILES ON)
set(CPACK_PACKAGE_CONTACT "Shale maintainers" CACHE STRING "The package's Maintainer field")
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "MongoDB-compatible server on PostgreSQL")
set(CPACK_PACKAGE_DESCRIPTION
    "MongoDB drivers and mongosh connect to Shale unchanged. It keeps every document
in ordinary PostgreSQL tables with typed columns, which plain SQL can read.")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION database)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_DEPENDS "adduser, init-system-helpers, postgresql (>= 14)")
set(CPACK_DEBIAN_PACKAGE_CONTROL_EXTRA conffiles postinst postrm prerm)
list(TRANSFORM CPACK_DEBIAN_PACKAGE_CONTROL_EXTRA PREPEND ${PROJECT_SOURCE_DIR}/packaging/debian/)
set(CPACK_DEBIAN_PACKAGE_CONTROL_STRICT_PERMISSION ON)
include(CPack)
