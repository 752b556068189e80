python = import('python').find_installation(pure: false)
package_folder = python.get_install_dir() / 'rflow'

install_subdir('rflow', install_dir: python.get_install_dir(),
  exclude_directories: '__pycache__', install_tag: 'python-runtime')

# A wheel holds no symbolic links, so this copy of the library has no version in its name.
shared_library('rflow',
  objects: [rflow_library.extract_objects(sources), kernels],
  dependencies: dependencies,
  install: true,
  install_dir: package_folder,
)
