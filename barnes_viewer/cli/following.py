"""What the window's --follow makes of the files and the folder that are named."""

import argparse
import os

from ..model.errors import InputError
from ..projects.applying import split_project, with_files
from ..projects.following.folder import newest_file
from ..projects.project import has_changed_data, read_chart
from .flags import read_options_of


def followed_folder(arguments: argparse.Namespace) -> str | None:
    """Return the folder that is to be followed, if one is named."""
    if not arguments.files:
        raise InputError("--follow has nothing to follow; name a file or a folder.")
    folders = [os.path.abspath(path) for path in arguments.files if os.path.isdir(path)]
    if len(folders) > 1:
        raise InputError("Only one folder can be followed; open a window for each.")
    return folders[0] if folders else None


def files_to_open(arguments: argparse.Namespace, folder: str | None) -> list[str]:
    """Return the files to begin with. A folder stands for its newest file, unless files are named too."""
    project, paths = split_project([path for path in arguments.files if not os.path.isdir(path)])
    if project is None:
        return paths or [newest_file(str(folder), read_options_of(arguments))]
    if paths:
        return [project, *paths]
    chart = read_chart(project)
    if folder:
        options = read_options_of(arguments, with_files(chart.settings, []).read_options)
        return [project, newest_file(folder, options, chart.variables)]
    if has_changed_data(project):  # as it will, if it is worth following
        return [project, *chart.settings.read_options.paths]
    return [project]
