install_subdir('rflow', install_dir: get_option('includedir'))
